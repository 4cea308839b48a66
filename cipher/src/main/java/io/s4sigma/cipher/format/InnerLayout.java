package io.s4sigma.cipher.format;

/** The sizes of format 3's inner record: a label, a salt, the ciphertext and GCM's tag. */
public final class InnerLayout {
  // The label's first byte.
  public static final byte NO_PERSON = 0;
  public static final byte PERSON = 1;

  public static final int TAG_BYTES = 16;
  public static final int SALT_BYTES = 8;

  private InnerLayout() {}

  public static int labelBytes(boolean personal) {
    return personal ? 1 + Long.BYTES : 1;
  }

  /** A record that stands alone has its random r instead. */
  public static int saltBytes(boolean alone) {
    return alone ? 0 : SALT_BYTES;
  }

  /** How much longer the inner record is than its payload. */
  public static int overhead(boolean personal, boolean alone) {
    return labelBytes(personal) + saltBytes(alone) + TAG_BYTES;
  }
}
