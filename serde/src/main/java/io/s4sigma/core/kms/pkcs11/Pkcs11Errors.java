package io.s4sigma.core.kms.pkcs11;

import static io.s4sigma.kafka.S4KmsException.refused;
import static io.s4sigma.kafka.S4KmsException.unavailable;

import io.s4sigma.kafka.S4KmsException;
import java.security.InvalidKeyException;
import java.security.KeyStoreException;
import java.security.NoSuchAlgorithmException;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Tells an HSM's refusal from its outage, by the code that Java leaves in a message. The class of
 * the exception is no guide: Java takes CKR_GENERAL_ERROR for a wrong tag, and any failure to start
 * a cipher for a wrong key.
 */
final class Pkcs11Errors {
  /** Java shows a code that it has no name for in hex, such as a vendor's own. */
  private static final Pattern CODE = Pattern.compile("^(CKR_[A-Z_]+|0x\\p{XDigit}+)");

  private static final Pattern SHARED_LABEL =
      Pattern.compile("sharing (?:same )?CKA_LABEL \\[([^\\p{Cntrl}]{0,100})");

  private static final Set<String> WRONG_PIN =
      Set.of("CKR_PIN_INCORRECT", "CKR_PIN_INVALID", "CKR_PIN_LEN_RANGE");
  private static final Set<String> DEAD_PIN =
      Set.of("CKR_PIN_LOCKED", "CKR_PIN_EXPIRED", "CKR_USER_PIN_NOT_INITIALIZED");
  private static final Set<String> WRONG_KEY =
      Set.of("CKR_KEY_FUNCTION_NOT_PERMITTED", "CKR_KEY_TYPE_INCONSISTENT", "CKR_KEY_SIZE_RANGE");

  /** The number is CKR_AEAD_DECRYPT_FAILED, for a Java that lacks the name. */
  private static final Set<String> WRONG_TAG =
      Set.of(
          "CKR_ENCRYPTED_DATA_INVALID",
          "CKR_ENCRYPTED_DATA_LEN_RANGE",
          "CKR_AEAD_DECRYPT_FAILED",
          "0x00000042");

  /** It rejects the caller's nonce, or appends its own to the result. */
  private static final Set<String> OWN_NONCE =
      Set.of("CKR_MECHANISM_PARAM_INVALID", "CKR_BUFFER_TOO_SMALL");

  private Pkcs11Errors() {}

  static boolean isWrongPin(Exception e) {
    return WRONG_PIN.contains(code(e));
  }

  static boolean isWrongKey(Exception e) {
    return WRONG_KEY.contains(code(e)) || (code(e).isEmpty() && e instanceof InvalidKeyException);
  }

  static boolean isWrongTag(Exception e) {
    return WRONG_TAG.contains(code(e));
  }

  /** Some HSMs say this of a wrong tag, and others of a fault of their own. */
  static boolean isGeneralError(Exception e) {
    return code(e).equals("CKR_GENERAL_ERROR");
  }

  static S4KmsException wrongPin() {
    return refused(
        "The token rejected the PIN. Check it and the slot. Lest the token be locked, this process"
            + " tries that PIN again only when s4.kms.pkcs11.pin.file has been written anew.");
  }

  static S4KmsException doesNotOpenItsOwn() {
    return unavailable(
        "The HSM cannot decrypt what it has just encrypted. It is failing, or it makes its own nonce"
            + " for AES-GCM, and then cannot lock a keyring.");
  }

  static S4KmsException explain(Exception e) {
    String shown = " (" + describe(e) + "). ";
    if (DEAD_PIN.contains(code(e))) {
      return refused("The PIN no longer works" + shown + "Have it reset.");
    }
    if (isWrongKey(e)) {
      return refused(
          "The key may not do this"
              + shown
              + "It must be an AES key with CKA_DECRYPT, and to lock a keyring also CKA_ENCRYPT.");
    }
    if (isWrongTag(e) || e instanceof TokenKey.UnsureTagException) {
      return refused(
          "The key does not open the data key. Another key has taken its label, or the keyring was"
              + " changed.");
    }
    if (OWN_NONCE.contains(code(e))) {
      return unavailable(
          "The HSM does not take our AES-GCM parameters"
              + shown
              + "One that makes its own nonce cannot lock a keyring, so use another KMS key.");
    }
    if (e instanceof NoSuchAlgorithmException) {
      return unavailable("The token has no CKM_AES_GCM. Check the slot.");
    }
    Optional<String> label =
        find(SHARED_LABEL, causes(e).filter(KeyStoreException.class::isInstance));
    if (label.isPresent()) {
      return unavailable(
          "Two objects on the token have the label \""
              + label.get().replaceFirst("][^\\]]*$", "")
              + "\". Java then reads none of its keys, whatever their labels. Rename or delete one"
              + " of the two.");
    }
    return unavailable(
        "The PKCS#11 library failed" + shown + "Check the library, the slot and the HSM.");
  }

  /** The code, or else the exception's class. */
  static String describe(Exception e) {
    return code(e).isEmpty() ? e.getClass().getName() : code(e);
  }

  private static String code(Exception failure) {
    // The JDK does not export the class.
    return find(
            CODE, causes(failure).filter(e -> e.getClass().getName().endsWith(".PKCS11Exception")))
        .orElse("");
  }

  private static Optional<String> find(Pattern pattern, Stream<Throwable> failures) {
    return failures
        .map(e -> pattern.matcher(String.valueOf(e.getMessage())))
        .filter(Matcher::find)
        .map(found -> found.group(1))
        .findFirst();
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(16);
  }
}
