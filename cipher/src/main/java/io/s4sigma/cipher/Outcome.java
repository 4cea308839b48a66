package io.s4sigma.cipher;

import java.util.Locale;

/** Why a value could not be sealed, or a record opened. */
public enum Outcome {
  /** The value is not a record at all. */
  NOT_ENCRYPTED,
  /** The record has a format version that this release does not know. */
  UNSUPPORTED_VERSION,
  /** The record starts like one, but does not have a record's shape. */
  MALFORMED,
  /** The reader has no key with the record's key id. */
  UNKNOWN_KEY,
  /** The record was changed or moved, or is not bound as the reader requires. */
  NOT_AUTHENTIC,
  /** The record is authentic but has no window, and the reader missed the records before it. */
  NOT_SYNCHRONIZED,
  /** The value is larger than {@link SessionWriter#MAX_VALUE_BYTES}. */
  TOO_LARGE,
  /** The record is one person's, and the reader has no store of personal keys, or a wrong one. */
  MISCONFIGURED,
  /** The record is one person's, and the store of personal keys does not answer. */
  KEYS_UNAVAILABLE,
  /** The record is one person's, whose key was erased. */
  ERASED;

  /** The name that messages and the format use, such as {@code not-authentic}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
