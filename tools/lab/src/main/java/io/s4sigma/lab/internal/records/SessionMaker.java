package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.bigEndian;
import static io.s4sigma.lab.internal.records.ByteStrings.concat;
import static io.s4sigma.lab.internal.records.ByteStrings.last;
import static io.s4sigma.lab.internal.records.OuterLayer.BLOCK;
import static io.s4sigma.lab.internal.records.OuterLayer.eachBlock;

import io.s4sigma.lab.internal.systems.Receiver;
import io.s4sigma.lab.internal.systems.Transmitter;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Makes the records of one session. */
public final class SessionMaker {
  static final int WINDOW_BYTES = 4 * BLOCK;
  private static final int LINK_BYTES = 8;

  private final RecordMaker maker;
  private final byte[] id;
  private final Transmitter transmitter;
  private byte[] window = new byte[WINDOW_BYTES];
  private int sequence;

  /** The lead of a next record without a window of its own: first the warm-up, then a link. */
  private byte[] shortLead;

  /** The window before the last record, with its body, and that body's plaintext. */
  private byte[] lastCiphertext = {};

  private byte[] lastPlaintext = {};

  public SessionMaker(RecordMaker maker, long id, byte[] state) {
    this.maker = maker;
    this.id = ByteBuffer.allocate(8).putLong(id).array();
    transmitter = maker.outer.startingAt(state);
    shortLead = encrypt(new byte[2 * BLOCK]);
  }

  /**
   * The next record. Its flags are these, and those that the value's binding adds. Only format 3
   * uses the salt.
   */
  public byte[] next(Value value, int flags, int minBlocks, byte[] salt) {
    byte[] lead = sequence > 0 && (flags & Flags.WINDOW) != 0 ? window : shortLead;
    Head head = maker.head(flags, concat(id, bigEndian(sequence++)), lead, value);
    byte[] body = encrypt(maker.plaintext(head, salt, value, minBlocks));
    byte[] record = maker.assemble(head, body, value);
    shortLead = Arrays.copyOf(last(OuterLayer.TAG_BYTES, record), LINK_BYTES);
    return record;
  }

  /** Whether a receiver in a random state, with a random IV, reads the last body by its window. */
  public boolean windowSuffices(RandomGenerator random) {
    Receiver receiver =
        maker.outer.cipher.receiver(maker.outer.cipher.description().randomIv(random), random);
    byte[] decrypted = eachBlock(lastCiphertext, receiver::decrypt);
    return Arrays.equals(last(lastPlaintext.length, decrypted), lastPlaintext);
  }

  private byte[] encrypt(byte[] plaintext) {
    byte[] ciphertext = eachBlock(plaintext, transmitter::encrypt);
    lastPlaintext = plaintext;
    lastCiphertext = concat(window, ciphertext);
    window = last(WINDOW_BYTES, lastCiphertext);
    return ciphertext;
  }
}
