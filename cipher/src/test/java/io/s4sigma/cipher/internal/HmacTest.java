package io.s4sigma.cipher.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import javax.crypto.Mac;
import org.junit.jupiter.api.Test;

class HmacTest {
  @Test
  void agreesWithTheJdksHmacAtEveryLength() {
    compare(Hmac::new);
  }

  @Test
  void worksWithAProviderThatCannotClone() {
    compare(key -> new Hmac(key, Uncloneable::new));
  }

  private static void compare(Function<byte[], Hmac> make) {
    Random random = new Random(3);
    byte[] key = new byte[32];
    random.nextBytes(key);
    Hmac ours = make.apply(key);
    Mac jdk = Hkdf.hmac(key);
    for (int length = 0; length < 400; length++) {
      byte[] message = new byte[length];
      random.nextBytes(message);
      int cut = random.nextInt(length + 1);
      ours.update(message, 0, cut);
      ours.update(message, cut, length - cut);
      assertThat(ours.finish()).as("length %d", length).isEqualTo(jdk.doFinal(message));
    }
  }

  private static final class Uncloneable extends MessageDigest {
    private final ByteArrayOutputStream input = new ByteArrayOutputStream();

    Uncloneable() {
      super("SHA-256");
    }

    @Override
    protected void engineUpdate(byte b) {
      input.write(b);
    }

    @Override
    protected void engineUpdate(byte[] bytes, int at, int length) {
      input.writeBytes(Arrays.copyOfRange(bytes, at, at + length));
    }

    @Override
    protected byte[] engineDigest() {
      try {
        return MessageDigest.getInstance("SHA-256").digest(input.toByteArray());
      } catch (NoSuchAlgorithmException e) {
        throw new AssertionError(e);
      } finally {
        input.reset();
      }
    }

    @Override
    protected void engineReset() {
      input.reset();
    }
  }
}
