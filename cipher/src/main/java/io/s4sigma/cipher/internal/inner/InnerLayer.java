package io.s4sigma.cipher.internal.inner;

import io.s4sigma.cipher.Outcome;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Bytes;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.InnerLayout;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.primitives.Pool;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.cipher.people.PersonalKeys;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Turns a payload into an inner record and back, under one key. In both, a schema prefix stays in
 * front as it is, so its length, {@code clear}, is also where the record's magic is. Thread-safe.
 */
public final class InnerLayer {
  private record Worker(GcmKeys keys, GcmInputs inputs, Salts salts) {}

  private final byte[] g;
  private final byte[] s;

  /** Personal keys refer to this in place of the layer, which they would keep in memory. */
  private final Object identity = new Object();

  private final Pool<Worker> idle = new Pool<>();

  /** Takes the keys that the format calls G and S. */
  public InnerLayer(byte[] g, byte[] s) {
    this.g = g;
    this.s = s;
  }

  /**
   * Returns the inner record.
   *
   * @param record complete up to its lead, or to the end of r
   * @param items the encoded context, without the schema prefix
   * @param salt null except in tests
   */
  public byte[] seal(
      byte[] record,
      int clear,
      byte[] payload,
      byte[] items,
      @Nullable PersonalKey person,
      byte @Nullable [] salt) {
    boolean alone = (record[clear + Layout.FLAGS_AT] & Layout.ALONE) != 0;
    int saltAt = clear + InnerLayout.labelBytes(person != null);
    byte[] inner = new byte[payload.length + InnerLayout.overhead(person != null, alone)];
    System.arraycopy(payload, 0, inner, 0, clear);
    if (person != null) {
      inner[clear] = InnerLayout.PERSON;
      Bytes.putLong(inner, clear + 1, person.id());
    }
    Worker worker = borrow();
    if (salt != null) {
      System.arraycopy(salt, 0, inner, saltAt, InnerLayout.SALT_BYTES);
    } else if (!alone) {
      worker.salts.write(inner, saltAt);
    }
    byte[] nonce = worker.inputs.nonce(record, clear, alone, inner, saltAt);
    byte[] associated = worker.inputs.associated(record, clear, alone, inner, clear, items);
    int bodyAt = saltAt + InnerLayout.saltBytes(alone);
    worker
        .keys
        .find(nonce, alone, person, true)
        .encrypt(nonce, associated, payload, clear, inner, bodyAt);
    worker.keys.giveBack(person, true);
    idle.put(worker);
    return inner;
  }

  /**
   * Returns the payload of a record whose outer layer gave {@code inner}.
   *
   * @throws S4Exception with the outcome of the first check that fails
   */
  public byte[] open(
      byte[] record, Header header, byte[] inner, byte[] items, PersonalKeys people) {
    int clear = header.prefixBytes();
    boolean alone = header.has(Layout.ALONE);
    boolean personal = isPersonal(inner, clear);
    int length = inner.length - clear - InnerLayout.overhead(personal, alone);
    if (length < 0) {
      throw malformed("is too short");
    }
    if (length > Layout.MAX_VALUE_BYTES) {
      throw Layout.tooLarge(length);
    }
    PersonalKey person = personal ? find(people, Bytes.getLong(inner, clear + 1)) : null;

    int saltAt = clear + InnerLayout.labelBytes(personal);
    int bodyAt = saltAt + InnerLayout.saltBytes(alone);
    byte[] payload = new byte[clear + length];
    System.arraycopy(inner, 0, payload, 0, clear);
    Worker worker = borrow();
    byte[] nonce = worker.inputs.nonce(record, header.magicAt(), alone, inner, saltAt);
    byte[] associated =
        worker.inputs.associated(record, header.magicAt(), alone, inner, clear, items);
    Gcm gcm = worker.keys.find(nonce, alone, person, false);
    boolean authentic = gcm.decrypt(nonce, associated, inner, bodyAt, payload, clear);
    worker.keys.giveBack(person, false);
    idle.put(worker);
    if (!authentic) {
      throw S4Exception.damage("The record's outer tag matches, but AES-GCM's does not.");
    }
    return payload;
  }

  private static boolean isPersonal(byte[] inner, int labelAt) {
    if (inner.length == labelAt
        || (inner[labelAt] != InnerLayout.NO_PERSON && inner[labelAt] != InnerLayout.PERSON)) {
      throw malformed("has no known label");
    }
    return inner[labelAt] == InnerLayout.PERSON;
  }

  private static PersonalKey find(PersonalKeys people, long id) {
    PersonalKey person = people.find(id);
    if (person.id() != id) {
      throw new S4Exception(
          Outcome.MISCONFIGURED,
          "The store's personal key %s does not fit its id. Restore it from a backup."
              .formatted(HexFormat.of().toHexDigits(id)));
    }
    return person;
  }

  private static S4Exception malformed(String how) {
    return new S4Exception(
        Outcome.MALFORMED, "The record's outer tag matches, but its inner record " + how + ".");
  }

  private Worker borrow() {
    Worker worker = idle.take();
    return worker != null
        ? worker
        : new Worker(new GcmKeys(g, s, identity), new GcmInputs(), new Salts());
  }
}
