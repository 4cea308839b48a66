package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;

import io.s4sigma.lab.internal.selfsync.DerivedKey;
import io.s4sigma.lab.internal.selfsync.StandAlone;
import io.s4sigma.lab.internal.systems.Aes;
import io.s4sigma.lab.internal.systems.Transmitter;

/** Makes records under one key, of any format, with the paper's general cipher. */
public final class RecordMaker {
  private static final byte[] NONE = {};

  private final DerivedKey key;
  final OuterLayer outer;

  public RecordMaker(DerivedKey key) {
    this.key = key;
    outer = new OuterLayer(key);
  }

  /** A record that stands alone, from the 16 bytes of r. */
  public byte[] alone(byte[] r, Value value) {
    Head head = head(Flags.ALONE, r, NONE, value);
    Transmitter transmitter = outer.startingAt(Aes.toBytes(StandAlone.firstState(Aes.toVector(r))));
    byte[] body = OuterLayer.eachBlock(plaintext(head, NONE, value, 1), transmitter::encrypt);
    return assemble(head, body, value);
  }

  /** Its flags are these, and those that the value's binding adds. */
  Head head(int flags, byte[] place, byte[] lead, Value value) {
    return new Head(
        key.format(), flags | value.binding().flags(), key.id(), place, lead, value.context());
  }

  /** What S4σ encrypts. Only format 3 uses the head and the salt. */
  byte[] plaintext(Head head, byte[] salt, Value value, int minBlocks) {
    byte[] payload = value.payload();
    return OuterLayer.padded(
        key.hasInnerLayer() ? inner(value).seal(head, salt, payload) : payload, minBlocks);
  }

  private InnerLayer inner(Value value) {
    byte[] personalKey = value.personalKey();
    return personalKey == null
        ? InnerLayer.common(key.G())
        : InnerLayer.personal(key.S(), personalKey);
  }

  byte[] assemble(Head head, byte[] body, Value value) {
    return concat(value.prefix(), outer.tagged(head, body));
  }
}
