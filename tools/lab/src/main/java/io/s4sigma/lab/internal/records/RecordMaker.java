package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.bigEndian;
import static io.s4sigma.lab.internal.records.ByteStrings.concat;

import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import io.s4sigma.lab.internal.selfsync.KafkaParameters;
import io.s4sigma.lab.internal.selfsync.Masked;
import io.s4sigma.lab.internal.selfsync.Sha256;
import io.s4sigma.lab.internal.selfsync.StandAlone;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.UnaryOperator;

/** Makes records under one key, of either format, with the paper's general cipher. */
public final class RecordMaker {
  static final int BLOCK = 32;
  static final int TAG_BYTES = 16;

  private static final byte[] MAGIC = HexFormat.of().parseHex("f55334");
  private static final Vector ZERO_IV = Vector.zero(Aes.FIELD, 4);

  private final DerivedKey key;
  final Masked cipher;

  public RecordMaker(DerivedKey key) {
    this.key = key;
    cipher = KafkaParameters.expand(key);
  }

  /** A record that stands alone, from the 16 bytes of r. */
  public byte[] alone(byte[] r, Value value) {
    Transmitter transmitter = startingAt(StandAlone.firstState(Aes.toVector(r)));
    return assemble(Flags.ALONE, r, eachBlock(value.padded(1), transmitter::encrypt), value);
  }

  Transmitter startingAt(Vector state) {
    return cipher.transmitterAt(ZERO_IV, state);
  }

  /** The record with its tag. The {@code place} is what stands between key id and body. */
  byte[] assemble(int flags, byte[] place, byte[] body, Value value) {
    byte[] versionAndFlags = {(byte) key.format(), (byte) (flags | value.binding().flags())};
    byte[] tagged = concat(MAGIC, versionAndFlags, key.id(), place, body);
    byte[] prefixItem = value.prefixed() ? Binding.item(1, value.prefix()) : new byte[0];
    byte[] context = concat(prefixItem, value.binding().items());
    return concat(value.prefix(), tagged, tag(concat(tagged, context, bigEndian(context.length))));
  }

  private byte[] tag(byte[] input) {
    return key.format() == 1
        ? Arrays.copyOf(Sha256.hmac(key.macKey(), input), TAG_BYTES)
        : new Pmac(key.macKey()).tag(input);
  }

  static byte[] eachBlock(byte[] input, UnaryOperator<Vector> step) {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    for (int at = 0; at < input.length; at += BLOCK) {
      Vector block = Aes.toVector(Arrays.copyOfRange(input, at, at + BLOCK));
      output.writeBytes(Aes.toBytes(step.apply(block)));
    }
    return output.toByteArray();
  }
}
