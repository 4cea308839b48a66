package io.s4sigma.fields.internal.json;

import io.s4sigma.fields.sealing.FieldSettings;

/** The settings that bear on JSON. */
public record JsonSettings(FieldSettings fields, Envelopes envelopes, boolean numericDecimals) {
  /** Whether values are in Connect's envelope. */
  public enum Envelopes {
    AUTO,
    ALWAYS,
    NEVER
  }
}
