package io.s4sigma.core.keyring;

import java.util.regex.Pattern;

/** The name of a KMS key. It is printed and stored, so it has no place for a credential. */
public final class KmsUri {
  /** The most KMS keys of one keyring, or of one client. */
  public static final int MAX_COUNT = 8;

  public static final String RULE =
      "It starts with a scheme, as in hcvault: or aws-kms:, and has at most 1,000 letters, digits"
          + " and signs of -._~:/;=%+[]. A token or a PIN belongs in a setting.";

  private static final Pattern URI =
      Pattern.compile("(?=.{3,1000}$)(?!.*(?i:pin-value))[a-z][a-z0-9+.-]*:[\\w.~:/;=%+\\[\\]-]+");

  private KmsUri() {}

  public static boolean isValid(String uri) {
    return URI.matcher(uri).matches();
  }

  public static String scheme(String uri) {
    return uri.substring(0, uri.indexOf(':'));
  }
}
