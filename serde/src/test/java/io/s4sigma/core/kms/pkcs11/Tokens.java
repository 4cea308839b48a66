package io.s4sigma.core.kms.pkcs11;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KmsException;
import io.s4sigma.kafka.testkms.SoftHsm;
import java.nio.file.Path;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** The tokens of all tests in this JVM, since SoftHSM sees only those made before it was loaded. */
final class Tokens {
  static final SoftHsm HSM;
  static final String FIRST;
  static final String SECOND;
  static final String THIRD;

  static {
    try {
      HSM = new SoftHsm(Path.of(System.getenv("SOFTHSM2_CONF")));
      FIRST = HSM.newToken("first");
      SECOND = HSM.newToken("second");
      THIRD = HSM.newToken("third");
      HSM.newKey(FIRST, "our key");
      HSM.newKey(SECOND, "our key");
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  private Tokens() {}

  static Pkcs11Kms kms(String label, String slot, String setting, Object value) {
    Pkcs11Kms kms = new Pkcs11Kms();
    kms.configure("pkcs11:object=" + label, Map.of("slot", slot, setting, "" + value));
    return kms;
  }

  static void assertFails(boolean refusal, String words, ThrowingCallable call) {
    assertThatThrownBy(call)
        .hasMessageContaining(words)
        .hasMessageNotContaining("pin-of")
        .isInstanceOfSatisfying(
            S4KmsException.class, e -> assertThat(e.isRefusal()).isEqualTo(refusal));
  }
}
