package io.s4sigma.cipher.recordkeys;

import static com.google.crypto.tink.subtle.Bytes.concat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.crypto.tink.subtle.AesSiv;
import com.google.crypto.tink.subtle.Hkdf;
import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecordKeyCipherTest {
  private final Random random = new Random(1);
  private final byte[] secret = bytes(32);
  private final RecordKeyCipher cipher = new RecordKeyCipher(secret);

  @Test
  void itStoresJustWhatTinkDoesAndOpensThat() throws GeneralSecurityException {
    for (int trial = 0; trial < 1000; trial++) {
      byte[] other = bytes(32);
      byte[] key = bytes(trial < 900 ? trial % 100 : random.nextInt(10_000));
      byte[] padded = concat(key, new byte[] {(byte) 0x80}, new byte[15 - key.length % 16]);
      byte[] expected = byTink(other, padded);

      assertThat(new RecordKeyCipher(other).hide(key)).isEqualTo(expected);
      assertThat(new RecordKeyCipher(other).open(expected)).isEqualTo(key);
    }
  }

  @Test
  void everyLengthComesBackEvenIfItLooksLikePadding() {
    for (int length = 0; length < 50; length++) {
      for (int markAt = -1; markAt < length; markAt++) {
        byte[] key = new byte[length];
        if (markAt >= 0) {
          key[markAt] = (byte) 0x80;
        }
        assertThat(cipher.open(cipher.hide(key))).isEqualTo(key);
      }
    }
  }

  @Test
  void anAuthenticKeyWithOtherPaddingIsRefusedSoThatEachHasOneStoredForm()
      throws GeneralSecurityException {
    for (String padded :
        List.of("00".repeat(16), "01".repeat(16), "01".repeat(15) + "80" + "00".repeat(16))) {
      assertRefused(byTink(secret, HexFormat.of().parseHex(padded)), Outcome.MALFORMED);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 15, 16, 40})
  void everyBitFlipAndTruncationIsRefused(int keyLength) {
    byte[] key = bytes(keyLength);
    byte[] stored = cipher.hide(key);
    for (int bit = 0; bit < stored.length * 8; bit++) {
      byte[] changed = stored.clone();
      changed[bit / 8] ^= (byte) (1 << (bit % 8));
      Outcome pastMagic = bit < 12 * 8 ? Outcome.UNKNOWN_KEY : Outcome.NOT_AUTHENTIC;
      assertRefused(changed, bit < 4 * 8 ? Outcome.NOT_ENCRYPTED : pastMagic);
    }
    for (int length = 0; length < stored.length + 40; length++) {
      boolean shaped = length >= 44 && (length - 28) % 16 == 0;
      Outcome pastMagic = shaped ? Outcome.NOT_AUTHENTIC : Outcome.MALFORMED;
      if (length != stored.length) {
        assertRefused(
            Arrays.copyOf(stored, length), length < 4 ? Outcome.NOT_ENCRYPTED : pastMagic);
      }
    }
    assertThat(cipher.open(stored)).isEqualTo(key);
  }

  @Test
  void threadsThatShareItGetEqualBytesForEqualKeys() {
    List<byte[]> keys = IntStream.range(0, 100).mapToObj(this::bytes).toList();
    List<byte[]> stored = keys.stream().map(new RecordKeyCipher(secret)::hide).toList();

    assertThat(
            IntStream.range(0, 20_000)
                .parallel()
                .map(i -> i % keys.size())
                .filter(i -> Arrays.equals(cipher.hide(keys.get(i)), stored.get(i)))
                .filter(i -> Arrays.equals(cipher.open(stored.get(i)), keys.get(i)))
                .count())
        .isEqualTo(20_000);
  }

  @Test
  void aSecretOfAnotherLengthAndAnOverlongKeyAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new RecordKeyCipher(new byte[64]))
        .withMessageContaining("has 64");
    assertThatExceptionOfType(S4Exception.class)
        .isThrownBy(() -> cipher.hide(new byte[RecordKeyCipher.MAX_KEY_BYTES + 1]))
        .extracting(S4Exception::outcome)
        .isEqualTo(Outcome.TOO_LARGE);
  }

  private void assertRefused(byte[] stored, Outcome outcome) {
    assertThatExceptionOfType(S4Exception.class)
        .isThrownBy(() -> cipher.open(stored))
        .extracting(S4Exception::outcome)
        .isEqualTo(outcome);
  }

  private static byte[] byTink(byte[] secret, byte[] padded) throws GeneralSecurityException {
    byte[] info = "s4sigma/3 record keys".getBytes(UTF_8);
    byte[] derived = Hkdf.computeHkdf("HmacSha256", secret, null, info, 72);
    byte[] start = concat(HexFormat.of().parseHex("f553344b"), Arrays.copyOf(derived, 8));
    AesSiv siv = new AesSiv(Arrays.copyOfRange(derived, 8, 72));
    return concat(start, siv.encryptDeterministically(padded, start));
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
