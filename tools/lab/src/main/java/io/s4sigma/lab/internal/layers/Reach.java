package io.s4sigma.lab.internal.layers;

/** How far an attempt got, from least to most. */
public enum Reach {
  /** It read nothing, or its forgery failed at the outer tag. */
  NOWHERE,
  /** Its forgery had a good outer tag, and then failed at GCM's. */
  PAST_OUTER_TAG,
  /** No tag stopped its forgery, but something else did. That must not pass for a defence. */
  REFUSED_OTHERWISE,
  /** It read the value, or the shipped reader opened its forgery. */
  WON
}
