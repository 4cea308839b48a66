package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;

import java.util.Arrays;
import java.util.HexFormat;

/**
 * What a record shows before its body, and the context that it is bound to.
 *
 * @param place the session id and the sequence number, or r
 * @param lead the warm-up, the window or the link, and with ALONE nothing
 * @param context all its items, the schema prefix's included
 */
@SuppressWarnings("ArrayRecordComponent") // Heads are never compared or changed.
public record Head(int format, int flags, byte[] keyId, byte[] place, byte[] lead, byte[] context) {
  private static final byte[] MAGIC = HexFormat.of().parseHex("f55334");

  /** Of a record with no schema prefix, which has a whole window or stands alone. */
  public static Head of(byte[] record, Binding binding) {
    boolean alone = (record[4] & Flags.ALONE) != 0;
    int placeEnd = alone ? 29 : 25;
    return new Head(
        record[3],
        record[4],
        Arrays.copyOfRange(record, 5, 13),
        Arrays.copyOfRange(record, 13, placeEnd),
        Arrays.copyOfRange(record, placeEnd, placeEnd + (alone ? 0 : SessionMaker.WINDOW_BYTES)),
        binding.items());
  }

  public boolean alone() {
    return (flags & Flags.ALONE) != 0;
  }

  /** The record from its magic to the end of its place. */
  byte[] beforeLead() {
    return concat(MAGIC, new byte[] {(byte) format, (byte) flags}, keyId, place);
  }

  /** The record from its magic to its body. */
  public byte[] bytes() {
    return concat(beforeLead(), lead);
  }

  public Head at(byte[] otherPlace) {
    return new Head(format, flags, keyId, otherPlace, lead, context);
  }

  public Head boundTo(Binding binding) {
    int others = flags & ~(Flags.TOPIC | Flags.KEY);
    return new Head(format, others | binding.flags(), keyId, place, lead, binding.items());
  }
}
