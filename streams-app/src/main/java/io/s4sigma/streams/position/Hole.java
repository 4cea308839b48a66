package io.s4sigma.streams.position;

/** Why an output lacks records that lie before the group's position. */
public enum Hole {
  DEAD_LETTERS("dead-letters", "they became dead letters"),
  DELETED("deleted", "input was deleted before it was copied"),
  UNCOUNTED("uncounted", "an earlier run left them out"),
  LOST("lost", "the output lost a part of its log");

  /** What stands for it in a {@link Receipt}. Groups have stored it, so it never changes. */
  final String word;

  final String cause;

  Hole(String word, String cause) {
    this.word = word;
    this.cause = cause;
  }
}
