package io.s4sigma.lab.internal.records;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class XaesTest {
  /** The vectors of c2sp.org/XAES-256-GCM. */
  @ParameterizedTest
  @CsvSource({
    "1, '', ce546ef63c9cc60765923609b33a9a1974e96e52daf2fcf7075e2271",
    "3, c2sp.org/XAES-256-GCM, 986ec1832593df5443a179437fd083bf3fdb41abd740a21f71eb769d"
  })
  void givesThePublishedCiphertexts(byte fill, String associated, String expected) {
    byte[] key = new byte[32];
    Arrays.fill(key, fill);
    byte[] nonce = "ABCDEFGHIJKLMNOPQRSTUVWX".getBytes(US_ASCII);
    byte[] plaintext = "XAES-256-GCM".getBytes(US_ASCII);

    assertThat(new Xaes(key).encrypt(nonce, plaintext, associated.getBytes(US_ASCII)))
        .asHexString()
        .isEqualToIgnoringCase(expected);
  }
}
