package io.s4sigma.cipher.format;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;

/**
 * What a record says of itself in the clear. None of it can be trusted until the tag is verified.
 * Positions are in the array that was parsed. With ALONE, the session id and sequence number are 0.
 */
public record Header(
    boolean prefixed,
    Format format,
    int flags,
    long keyId,
    long sessionId,
    long sequence,
    int magicAt,
    int bodyAt,
    int tagAt) {

  public static Header parse(byte[] record) {
    return parse(record, 0, record.length);
  }

  /** Runs the checks that need no key, in the format's order. */
  public static Header parse(byte[] bytes, int at, int length) {
    int end = at + length;
    int magicAt = findMagic(bytes, at, length);
    if (magicAt < 0) {
      throw new S4Exception(Outcome.NOT_ENCRYPTED, "The value does not start as a record does.");
    }
    if (end - magicAt == Layout.MAGIC_BYTES) {
      throw malformed("The record ends inside its header.");
    }
    int version = bytes[magicAt + Layout.MAGIC_BYTES] & 0xFF;
    Format format = Format.of(version);
    if (format == null) {
      throw unsupported(version);
    }
    if (end - magicAt < Layout.LEAD_AT) {
      throw malformed("The record ends inside its header.");
    }
    int flags = bytes[magicAt + Layout.FLAGS_AT] & 0xFF;
    checkFlags(format, flags);
    long sessionId = 0;
    long sequence = 0;
    int bodyAt = magicAt + Layout.ALONE_BODY_AT;
    if ((flags & Layout.ALONE) == 0) {
      sessionId = Bytes.getLong(bytes, magicAt + Layout.SESSION_ID_AT);
      sequence = Integer.toUnsignedLong(Bytes.getInt(bytes, magicAt + Layout.SEQUENCE_AT));
      if (sequence == 0 && (flags & Layout.WINDOW) == 0) {
        throw malformed("The record opens a session, but has no window.");
      }
      bodyAt = magicAt + Layout.LEAD_AT + Layout.leadBytes(flags, sequence);
    }
    int tagAt = end - Layout.TAG_BYTES;
    int bodyBytes = tagAt - bodyAt;
    if (bodyBytes <= 0 || bodyBytes % Layout.BLOCK_BYTES != 0) {
      throw malformed("The record's body is not one or more whole blocks.");
    }
    if (bodyBytes > format.maxBodyBytes()) {
      throw Layout.tooLarge(bodyBytes);
    }
    long keyId = Bytes.getLong(bytes, magicAt + Layout.KEY_ID_AT);
    return new Header(
        magicAt > at, format, flags, keyId, sessionId, sequence, magicAt, bodyAt, tagAt);
  }

  private static void checkFlags(Format format, int flags) {
    if (!format.allows(flags)) {
      throw malformed("The record has an unknown flag.");
    }
    if ((flags & Layout.ALONE) != 0
        && (flags & (Layout.WINDOW | Layout.ORDERED | Layout.STREAM)) != 0) {
      throw malformed("The record stands alone, but has a flag of a session.");
    }
    if (format.marksStreamMode() && (flags & (Layout.WINDOW | Layout.STREAM | Layout.ALONE)) == 0) {
      throw malformed("The record has no window, but is not in stream mode.");
    }
  }

  /** Whether a value claims to be a record, sound or damaged. */
  public static boolean hasMagic(byte[] bytes, int at, int length) {
    return findMagic(bytes, at, length) >= 0;
  }

  /** Whether it is also long enough to be one. Shorter plaintext may start with the magic. */
  public static boolean mayBeRecord(byte[] bytes) {
    int magicAt = findMagic(bytes, 0, bytes.length);
    if (magicAt < 0 || bytes.length < Layout.SHORTEST_RECORD) {
      return false;
    }
    Format format = Format.of(bytes[magicAt + Layout.MAGIC_BYTES] & 0xFF);
    return bytes.length >= (format == null ? Format.V1 : format).shortestRecord();
  }

  /** Whether a value has the whole shape of a record, which other data hardly has by chance. */
  public static boolean isRecord(byte[] bytes) {
    if (!hasMagic(bytes, 0, bytes.length)) {
      return false; // Most values end here, without the cost of an exception.
    }
    try {
      var unused = parse(bytes);
      return true;
    } catch (S4Exception e) {
      return false;
    }
  }

  private static int findMagic(byte[] bytes, int at, int length) {
    int skip = length > 0 && bytes[at] == 0 ? Layout.PREFIX_BYTES : 0;
    int i = at + skip;
    boolean found =
        length >= skip + Layout.MAGIC_BYTES
            && bytes[i] == (byte) 0xF5
            && bytes[i + 1] == 0x53
            && bytes[i + 2] == 0x34;
    return found ? i : -1;
  }

  private static S4Exception unsupported(int version) {
    if (version == Layout.HIDDEN_KEY_VERSION) {
      return new S4Exception(
          Outcome.UNSUPPORTED_VERSION,
          "This is a hidden record key, not a record. Check what made it a value.");
    }
    return new S4Exception(
        Outcome.UNSUPPORTED_VERSION,
        "The record has format version "
            + version
            + ", not "
            + Format.versions()
            + ". Upgrade s4sigma on this reader.");
  }

  private static S4Exception malformed(String cause) {
    return new S4Exception(Outcome.MALFORMED, cause);
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** Whether the record can be read without any other. */
  public boolean selfContained() {
    return has(Layout.WINDOW | Layout.ALONE);
  }

  /** Whether the record shows that its session is in stream mode, as format 1 does by a link. */
  public boolean streams() {
    return has(Layout.STREAM) || !selfContained();
  }

  /** Whether a later record may link to this one, so that a reader must remember it. */
  public boolean mayBeLinkedTo() {
    return has(Layout.STREAM) || !format.marksStreamMode();
  }

  /** The length of the schema prefix in the clear, or 0. */
  public int prefixBytes() {
    return prefixed ? Layout.PREFIX_BYTES : 0;
  }

  public int bodyBytes() {
    return tagAt - bodyAt;
  }

  /** The size of the lead, in a record of a session. */
  public int leadBytes() {
    return bodyAt - leadAt();
  }

  public int leadAt() {
    return magicAt + Layout.LEAD_AT;
  }
}
