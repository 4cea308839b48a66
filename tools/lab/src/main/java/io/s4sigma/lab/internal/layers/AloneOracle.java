package io.s4sigma.lab.internal.layers;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;
import static io.s4sigma.lab.internal.records.ByteStrings.xor;

import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.game.Model;
import io.s4sigma.lab.internal.game.Oracle;
import io.s4sigma.lab.internal.game.Oracles;
import io.s4sigma.lab.internal.game.Session;
import io.s4sigma.lab.internal.records.Flags;
import io.s4sigma.lab.internal.records.Head;
import io.s4sigma.lab.internal.records.InnerLayer;
import io.s4sigma.lab.internal.records.OuterLayer;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import io.s4sigma.lab.internal.selfsync.KafkaParameters;
import io.s4sigma.lab.internal.selfsync.StandAlone;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Description;
import java.util.Arrays;
import java.util.Optional;
import java.util.random.RandomGenerator;

/**
 * The oracle E, played by the shipped writer. Each session is a record that stands alone. Its value
 * grows by a block with each query, and the answer is the block of the body that this adds.
 */
final class AloneOracle implements Oracles {
  private static final byte[] NONE = {};

  private final Breach breach;
  private final byte[] secret;
  private final int b;
  private final RandomGenerator random;
  private final DerivedKey key;
  private final Description description;
  private long counter;

  AloneOracle(Breach breach, byte[] secret, int b, RandomGenerator random) {
    this.breach = breach;
    this.secret = secret;
    this.b = b;
    this.random = random;
    key = DerivedKey.of(breach.format.version(), secret, null);
    description = KafkaParameters.expand(key).description().withPublicStart();
  }

  @Override
  public Model model() {
    return Model.RANDOM_IV_E;
  }

  @Override
  public Description description() {
    return description;
  }

  @Override
  public Session open(Oracle oracle) {
    if (oracle != Oracle.E) {
      throw new IllegalArgumentException("a real writer is the oracle E alone");
    }
    return new Growing(
        breach.countsR ? Vector.of(Aes.FIELD, counter++) : Vector.random(Aes.FIELD, 1, random));
  }

  @Override
  public Session open(Oracle oracle, Vector iv) {
    throw new IllegalArgumentException("a real record's IV is zero, and cannot be chosen");
  }

  private final class Growing implements Session {
    private final Vector r;
    private byte[] asked = NONE;

    Growing(Vector r) {
      this.r = r;
    }

    @Override
    public Optional<Vector> iv() {
      return Optional.of(Vector.zero(Aes.FIELD, description.ivLength()));
    }

    @Override
    public Optional<Vector> start() {
      return Optional.of(StandAlone.firstState(r));
    }

    @Override
    public boolean delayed() {
      return false;
    }

    @Override
    public Vector query(Vector p0, Vector p1) {
      asked = concat(asked, Aes.toBytes(b == 0 ? p0 : p1));
      Head head = new Head(key.format(), Flags.ALONE, key.id(), Aes.toBytes(r), NONE, NONE);
      // A new schedule, since the JDK will not use one GCM nonce twice running.
      KeySchedule writer = new KeySchedule(breach.format, secret, Dictionary.NONE);
      byte[] record =
          Alone.seal(
              writer, head.place(), new Payload(value(head), false, NONE, null), Flags.ALONE);
      int end = head.bytes().length + asked.length;
      return Aes.toVector(Arrays.copyOfRange(record, end - OuterLayer.BLOCK, end));
    }

    /**
     * In format 3 the label takes the first byte. Whoever has G cancels GCM's pad beforehand, so
     * that S4σ gets just the blocks that were asked for.
     */
    private byte[] value(Head head) {
      if (!key.hasInnerLayer()) {
        return asked;
      }
      byte[] value = Arrays.copyOfRange(asked, 1, asked.length);
      return breach.givesG
          ? xor(value, InnerLayer.common(key.G()).pad(head, NONE, value.length))
          : value;
    }

    @Override
    public Optional<Vector> stop() {
      return Optional.empty();
    }
  }
}
