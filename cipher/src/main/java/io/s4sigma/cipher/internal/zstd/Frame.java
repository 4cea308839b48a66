package io.s4sigma.cipher.internal.zstd;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Layout;

/**
 * What the format asks of a frame, which is one of RFC 8878, section 3.1.1, without its magic.
 * Versions of zstd differ in what they accept, so none of this is left to them.
 */
final class Frame {
  private static final int SINGLE_SEGMENT = 0x20;

  /** The bits for a dictionary id and a checksum, and two that have no use. */
  private static final int FORBIDDEN = 0x1F;

  /** The window descriptor for 128 MiB. Descriptors grow with their windows. */
  private static final int LARGEST_WINDOW = 0x88;

  private static final int BLOCK_HEADER_BYTES = 3;
  private static final int LARGEST_BLOCK_BYTES = 128 << 10;
  private static final int RUN_BLOCK = 1;

  private Frame() {}

  /** Checks the frame that fills the array from {@code at}, and returns its content size. */
  static int contentSize(byte[] bytes, int at) {
    int descriptor = (int) number(bytes, at++, 1);
    boolean singleSegment = (descriptor & SINGLE_SEGMENT) != 0;
    if ((descriptor & FORBIDDEN) != 0) {
      throw malformed("has a dictionary id, a checksum or a reserved bit");
    }
    int sizeBytes = 1 << (descriptor >>> 6);
    if (!singleSegment && sizeBytes == 1) {
      throw malformed("does not give its content's size");
    }
    if (!singleSegment && number(bytes, at++, 1) > LARGEST_WINDOW) {
      throw malformed("needs a window of more than 128 MiB");
    }
    long size = number(bytes, at, sizeBytes) + (sizeBytes == 2 ? 256 : 0);
    if (Long.compareUnsigned(size, Layout.MAX_VALUE_BYTES) > 0) {
      throw Layout.tooLarge(size);
    }
    if (size > (long) countBlocks(bytes, at + sizeBytes) * LARGEST_BLOCK_BYTES) {
      throw malformed("has too few blocks for the size that it gives");
    }
    return (int) size;
  }

  /** Also refuses what follows the last block, as zstd would go on to decode a second frame. */
  private static int countBlocks(byte[] bytes, int at) {
    int blocks = 0;
    int header;
    do {
      blocks++;
      header = (int) number(bytes, at, BLOCK_HEADER_BYTES);
      at += BLOCK_HEADER_BYTES + ((header >>> 1 & 3) == RUN_BLOCK ? 1 : header >>> 3);
    } while ((header & 1) == 0);
    if (at != bytes.length) {
      throw malformed(at > bytes.length ? "is cut short" : "has more bytes after it");
    }
    return blocks;
  }

  /** Reads a little-endian number. */
  private static long number(byte[] bytes, int at, int length) {
    if (length > bytes.length - at) {
      throw malformed("is cut short");
    }
    long number = 0;
    for (int i = 0; i < length; i++) {
      number |= (bytes[at + i] & 0xFFL) << (8 * i);
    }
    return number;
  }

  static S4Exception malformed(String problem) {
    return new S4Exception(
        Outcome.MALFORMED, "The record is authentic, but its compressed frame " + problem + ".");
  }
}
