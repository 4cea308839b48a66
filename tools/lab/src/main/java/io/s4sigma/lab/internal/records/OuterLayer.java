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
import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** S4σ and the tag, which are all of formats 1 and 2, and the outside of format 3. */
public final class OuterLayer {
  public static final int BLOCK = 32;
  public static final int TAG_BYTES = 16;

  private static final Vector ZERO_IV = Vector.zero(Aes.FIELD, 4);

  private final byte[] macKey;
  final Masked cipher;

  public OuterLayer(DerivedKey key) {
    macKey = key.macKey();
    cipher = KafkaParameters.expand(key);
  }

  /** The bytes, padded to whole blocks, and to at least this many. */
  public static byte[] padded(byte[] bytes, int minBlocks) {
    return ByteStrings.padded(bytes, BLOCK * Math.max(minBlocks, bytes.length / BLOCK + 1));
  }

  Transmitter startingAt(byte[] state) {
    return cipher.transmitterAt(ZERO_IV, Aes.toVector(state));
  }

  /** The body of a record that has a whole window or stands alone. */
  public byte[] encrypt(Head head, byte[] padded) {
    Receiver receiver = before(head);
    return eachBlock(
        padded,
        p -> {
          Vector c = receiver.ciphertextOf(p);
          receiver.decrypt(c);
          return c;
        });
  }

  /** The padded plaintext of such a body. */
  public byte[] decrypt(Head head, byte[] body) {
    return eachBlock(body, before(head)::decrypt);
  }

  private Receiver before(Head head) {
    Vector state =
        head.alone()
            ? StandAlone.firstState(Aes.toVector(head.place()))
            : cipher.description().zeroBlock();
    Receiver receiver = cipher.receiverAt(ZERO_IV, state);
    eachBlock(head.lead(), receiver::decrypt);
    return receiver;
  }

  /** The record from its magic to the end of its tag. */
  public byte[] tagged(Head head, byte[] body) {
    byte[] input = concat(head.bytes(), body, head.context(), bigEndian(head.context().length));
    byte[] tag =
        head.format() == 1
            ? Arrays.copyOf(Sha256.hmac(macKey, input), TAG_BYTES)
            : new Pmac(macKey).tag(input);
    return concat(head.bytes(), body, tag);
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
