package io.s4sigma.cipher.internal.inner;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.crypto.tink.subtle.Bytes;
import io.s4sigma.cipher.internal.primitives.Cmac;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GcmTest {
  private final Random random = new Random(1);

  @Test
  void tinkDecryptsWhatItEncryptsAlsoAfterAChangeOfKey() throws GeneralSecurityException {
    Gcm reused = new Gcm(bytes(32));
    for (int length = 0; length < 600; length++) {
      byte[] key = bytes(32);
      byte[] nonce = bytes(Gcm.NONCE_BYTES);
      byte[] plaintext = bytes(length);
      byte[] associated = bytes(random.nextInt(100));
      Gcm gcm =
          length % 2 == 0
              ? new Gcm(Gcm.derive(new Cmac(key), nonce))
              : reused.rekey(Gcm.derive(new Cmac(key), nonce));

      byte[] sealed = new byte[length + 16];
      gcm.encrypt(nonce, associated, plaintext, 0, sealed, 0);

      assertThat(Tink.xaes(key).decrypt(Bytes.concat(nonce, sealed), associated))
          .isEqualTo(plaintext);
    }
  }

  @Test
  void itDecryptsWhatTinkEncryptsAndNothingElse() throws GeneralSecurityException {
    for (int length = 0; length < 600; length++) {
      byte[] key = bytes(32);
      byte[] plaintext = bytes(length);
      byte[] associated = bytes(random.nextInt(100));
      // Tink takes no nonce, so these alone are not seeded.
      byte[] sealed = Tink.xaes(key).encrypt(plaintext, associated);
      byte[] nonce = Arrays.copyOf(sealed, Gcm.NONCE_BYTES);
      byte[] changed = sealed.clone();
      changed[random.nextInt(Gcm.NONCE_BYTES, sealed.length)] ^= 1;
      Gcm gcm = new Gcm(Gcm.derive(new Cmac(key), nonce));
      byte[] opened = new byte[length];

      assertThat(gcm.decrypt(nonce, associated, changed, Gcm.NONCE_BYTES, opened, 0)).isFalse();
      assertThat(gcm.decrypt(nonce, associated, sealed, Gcm.NONCE_BYTES, opened, 0)).isTrue();
      assertThat(opened).isEqualTo(plaintext);
    }
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
