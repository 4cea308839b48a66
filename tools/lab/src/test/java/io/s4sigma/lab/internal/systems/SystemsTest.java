package io.s4sigma.lab.internal.systems;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.lab.internal.algebra.Field;
import io.s4sigma.lab.internal.algebra.PrimeField;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.modes.Cbc;
import io.s4sigma.lab.internal.modes.Cfb;
import io.s4sigma.lab.internal.selfsync.History;
import io.s4sigma.lab.internal.selfsync.S4Sigma;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SystemsTest {
  private final RandomGenerator random = new SplittableRandom(1);

  @ParameterizedTest
  @CsvSource({"CBC,16", "CBC,32", "CFB,16", "CFB,32"})
  @SuppressWarnings("InsecureCryptoUsage") // The JDK's mode is the reference here.
  void cbcAndCfbMatchTheJdk(String mode, int keyBytes) throws GeneralSecurityException {
    byte[] key = new byte[keyBytes];
    random.nextBytes(key);
    Cryptosystem system = mode.equals("CBC") ? Cbc.plain(new Aes(key)) : Cfb.plain(new Aes(key));
    Vector iv = system.description().randomIv(random);
    Vector message = Vector.random(Aes.FIELD, 40, random);
    Cipher jdk = Cipher.getInstance("AES/" + mode + "/NoPadding");
    jdk.init(
        Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"), new IvParameterSpec(Aes.toBytes(iv)));
    Vector expected = Aes.toVector(jdk.doFinal(Aes.toBytes(message)));

    Transmitter transmitter = system.transmitter(iv, random);
    Receiver receiver = system.receiver(iv, random);
    for (int i = 0; i < message.length(); i++) {
      assertThat(transmitter.encrypt(message.slice(i, i + 1))).isEqualTo(expected.slice(i, i + 1));
      assertThat(receiver.decrypt(expected.slice(i, i + 1))).isEqualTo(message.slice(i, i + 1));
    }
  }

  @Test
  void dcbcIsCbcOneBlockLate() {
    Aes aes = Aes.generate(random);
    Vector iv = Vector.random(Aes.FIELD, 1, random);
    Channel cbc = new Channel(Cbc.plain(aes), iv, random);
    Channel dcbc = new Channel(Cbc.delayed(aes), iv, random);
    Vector due = iv;
    for (int t = 1; t <= 4; t++) {
      Vector p = Vector.random(Aes.FIELD, 1, random);
      assertThat(dcbc.send(p)).isEqualTo(due);
      due = cbc.send(p);
    }
    assertThat(dcbc.stop()).contains(due);
    assertThat(cbc.stop()).isEmpty();
  }

  @Test
  void s4SendsC0FirstAndEachBlockOneClockLate() {
    S4Sigma system = S4Sigma.generate(PrimeField.of(257), 3, 2, 2, random);
    Vector iv = system.description().randomIv(random);
    Vector p = system.description().randomBlock(random);
    Channel channel = new Channel(system, iv, new SplittableRandom(2));
    assertThat(channel.send(p)).isEqualTo(iv.slice(3, 6));
    assertThat(channel.stop()).contains(system.transmitter(iv, new SplittableRandom(2)).encrypt(p));
  }

  /** The flatness of Lemma 6: the state follows from the ciphertext, without π or the plaintext. */
  @ParameterizedTest
  @ValueSource(ints = {2, 7, 65537})
  void theFullUpdateReducesToOneWithoutThePermutation(int q) {
    S4Sigma system = S4Sigma.generate(PrimeField.of(q), 4, 5, 3, random);
    Vector iv = system.description().randomIv(random);
    Transmitter transmitter = system.transmitter(iv, random);
    History history = History.start(system.description().matrices().orElseThrow(), iv);
    Set<Integer> modes = new HashSet<>();
    for (int t = 1; t <= 60; t++) {
      Vector s = transmitter.state();
      Vector c = transmitter.encrypt(system.description().randomBlock(random));
      Mode j = history.mode();
      assertThat(transmitter.state())
          .isEqualTo(history.Wm().plus(j.Q().times(s)).plus(j.E().times(j.F().inverse()).times(c)));
      modes.add(history.j());
      history = history.after(c);
    }
    assertThat(modes).hasSize(5);
  }

  @Test
  void aRandomPermutationIsOneToOneFromEitherSide() {
    Field field = PrimeField.of(31);
    Permutation pi = new RandomPermutation(field, random);
    Vector all = Vector.generate(field, 31, BigInteger::valueOf);
    assertThat(pi.apply(pi.invert(all.slice(0, 15)))).isEqualTo(all.slice(0, 15));
    assertThat(pi.apply(all)).isNotEqualTo(all);
    assertThat(pi.invert(pi.apply(all))).isEqualTo(all);
  }
}
