package io.s4sigma.core.kms.pkcs11;

import io.s4sigma.kafka.S4KmsException;
import java.security.InvalidKeyException;
import java.security.NoSuchAlgorithmException;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.BadPaddingException;

/** Tells an HSM's refusal from its outage, by the code that Java leaves in a message. */
final class Pkcs11Errors {
  private static final Pattern CODE = Pattern.compile("CKR_[A-Z_]+");
  private static final Set<String> WRONG_PIN =
      Set.of("CKR_PIN_INCORRECT", "CKR_PIN_INVALID", "CKR_PIN_LEN_RANGE");

  private Pkcs11Errors() {}

  static boolean isWrongPin(Exception e) {
    return WRONG_PIN.contains(code(e));
  }

  static S4KmsException wrongPin() {
    return S4KmsException.refused(
        "The token rejected the PIN. Check it and the slot. Lest the token be locked, this process"
            + " tries that PIN again only when s4.kms.pkcs11.pin.file has been written anew.");
  }

  static S4KmsException explain(Exception e) {
    String code = code(e);
    String shown = " (" + (code.isEmpty() ? e.getClass().getName() : code) + "). ";
    if (code.equals("CKR_PIN_LOCKED") || code.equals("CKR_PIN_EXPIRED")) {
      return S4KmsException.refused("The PIN no longer works" + shown + "Have it reset.");
    }
    if (code.equals("CKR_KEY_FUNCTION_NOT_PERMITTED")
        || (code.isEmpty() && e instanceof InvalidKeyException)) {
      return S4KmsException.refused(
          "The key may not do this"
              + shown
              + "It must be an AES key with CKA_DECRYPT, and to lock a"
              + " keyring also CKA_ENCRYPT.");
    }
    if (e instanceof BadPaddingException) {
      return S4KmsException.refused(
          "The key does not open the data key. Another key has taken its label, or the keyring was"
              + " changed.");
    }
    if (e instanceof NoSuchAlgorithmException) {
      return S4KmsException.unavailable("The token has no CKM_AES_GCM. Check the slot.");
    }
    return S4KmsException.unavailable(
        "The PKCS#11 library failed"
            + shown
            + "Check the library, the slot and the HSM, and that one key alone has the label.");
  }

  private static String code(Throwable failure) {
    for (Throwable e = failure; e != null; e = e.getCause()) {
      Matcher code = CODE.matcher(String.valueOf(e.getMessage()));
      if (code.find()) {
        return code.group();
      }
    }
    return "";
  }
}
