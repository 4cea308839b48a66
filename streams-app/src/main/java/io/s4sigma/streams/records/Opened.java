package io.s4sigma.streams.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.people.PersonalKey;
import org.jspecify.annotations.Nullable;

/** What a stored value or header holds, and whose it is. It cannot be printed. */
public final class Opened {
  private final byte @Nullable [] plain;
  private final @Nullable Header header;
  private final @Nullable Long personId;
  private final @Nullable PersonalKey person;

  private Opened(
      byte @Nullable [] plain,
      @Nullable Header header,
      @Nullable Long personId,
      @Nullable PersonalKey person) {
    this.plain = plain;
    this.header = header;
    this.personId = personId;
    this.person = person;
  }

  static Opened clear(byte[] stored) {
    return new Opened(stored, null, null, null);
  }

  static Opened sealed(byte[] plain, Header header, @Nullable PersonalKey person) {
    return new Opened(plain, header, person == null ? null : person.id(), person);
  }

  static Opened erased(Header header, long personId) {
    return new Opened(null, header, personId, null);
  }

  public boolean isErased() {
    return plain == null;
  }

  /** Of one that is not erased. */
  public byte[] plain() {
    if (plain == null) {
      throw new IllegalStateException("What is erased has no plaintext.");
    }
    return plain;
  }

  /** Null if it was not sealed. */
  public @Nullable Header header() {
    return header;
  }

  /** The id of its personal key, erased or not, or null if it is nobody's. */
  public @Nullable Long personId() {
    return personId;
  }

  @Nullable PersonalKey person() {
    return person;
  }
}
