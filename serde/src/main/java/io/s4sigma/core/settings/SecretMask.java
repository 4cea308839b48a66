package io.s4sigma.core.settings;

import io.s4sigma.cipher.format.Format;
import java.util.regex.Pattern;

/** Keeps a key that was pasted into the wrong place out of the error that follows. */
public final class SecretMask {
  static final String HIDDEN = "[hidden: it looks like a key]";

  /**
   * 32 bytes as padded Base64 or as hex anywhere, or as bare Base64 alone; a keyring; or anywhere
   * the start of a key with a prefix, or of a dictionary in Base64.
   */
  private static final Pattern KEY_LIKE =
      Pattern.compile(
          "[\\w+/-]{43}=|\\p{XDigit}{64}|^[A-Za-z0-9+/]{43}$|^s4-keyring\\s"
              + "|N6Qw7[A-P]|"
              + Format.ANY_KEY_PREFIX
              + "[A-Za-z0-9+/]{20}");

  private SecretMask() {}

  /** The text, unless it might hold a key. */
  public static String shown(String text) {
    return looksLikeKey(text) ? HIDDEN : text;
  }

  static boolean looksLikeKey(String text) {
    return KEY_LIKE.matcher(text).find();
  }
}
