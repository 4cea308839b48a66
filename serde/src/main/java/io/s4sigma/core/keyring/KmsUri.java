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

  /** The replicas of a multi-Region key differ only in their region. */
  private static final Pattern MULTI_REGION =
      Pattern.compile("^(aws-kms://arn:[a-z-]+:kms:)[a-z0-9-]+(:\\d{12}:key/mrk-[A-Za-z0-9-]+)$");

  private KmsUri() {}

  public static boolean isValid(String uri) {
    return URI.matcher(uri).matches();
  }

  /** Whether each opens what the other wrapped. */
  static boolean shareKeyMaterial(String one, String other) {
    return withoutRegion(one).equals(withoutRegion(other));
  }

  private static String withoutRegion(String uri) {
    return MULTI_REGION.matcher(uri).replaceFirst("$1*$2");
  }

  public static String scheme(String uri) {
    return uri.substring(0, uri.indexOf(':'));
  }
}
