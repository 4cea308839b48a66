package io.s4sigma.cipher.internal;

import io.s4sigma.cipher.format.Header;

/**
 * A key's arithmetic, a whole record at a call. Parsing, sessions, randomness and compression stay
 * with the callers, who have checked every length. One thread at a time {@linkplain
 * KeySchedule#borrow borrows} an engine.
 */
interface Engine {
  /**
   * Pads and encrypts a value, moves the state on, and writes the tag.
   *
   * @param record of its final size, and complete up to {@code bodyAt} but for a warm-up
   * @param magicAt where the record's magic is, and so how much of the value stays in the clear
   * @param warmsUp whether the record opens a session, so that its lead is to be encrypted first
   * @param items the encoded context, without the schema prefix
   */
  void seal(
      State state,
      byte[] value,
      byte[] record,
      int magicAt,
      int bodyAt,
      boolean warmsUp,
      byte[] items);

  /** Whether the tag is right, compared in constant time. */
  boolean verify(byte[] record, Header header, byte[] items);

  /** Where the caller puts the ciphertext that a record links to, before it has it decrypted. */
  byte[] window();

  /**
   * Decrypts a verified record, and returns any schema prefix and the body without its padding.
   *
   * @throws io.s4sigma.cipher.S4Exception if the padding is bad
   */
  byte[] decrypt(byte[] record, Header header);
}
