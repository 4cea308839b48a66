package io.s4sigma.lab.internal.records;

import static io.s4sigma.lab.internal.records.ByteStrings.concat;

import io.s4sigma.lab.internal.selfsync.Sha256;
import java.util.Arrays;

/** Format 3's inner record, for one label. */
public final class InnerLayer {
  public static final int SALT_BYTES = 8;

  private final byte[] label;
  private final Xaes xaes;

  private InnerLayer(byte[] label, byte[] key) {
    this.label = label;
    xaes = new Xaes(key);
  }

  /** The label 00. */
  public static InnerLayer common(byte[] G) {
    return new InnerLayer(new byte[] {0}, G);
  }

  /** The label 01, with this personal key's id. */
  static InnerLayer personal(byte[] S, byte[] personalKey) {
    byte[] id = Sha256.hkdf(personalKey, 8, "s4sigma/3 person", new byte[0]);
    return new InnerLayer(concat(new byte[] {1}, id), Sha256.hmac(S, personalKey));
  }

  /** The inner record. With ALONE, the salt is empty. */
  public byte[] seal(Head head, byte[] salt, byte[] payload) {
    byte[] associated = concat(head.beforeLead(), label, head.context());
    return concat(label, salt, xaes.encrypt(nonce(head, salt), payload, associated));
  }

  /** What GCM adds to a payload of this length. */
  public byte[] pad(Head head, byte[] salt, int length) {
    return Arrays.copyOf(xaes.encrypt(nonce(head, salt), new byte[length], new byte[0]), length);
  }

  private static byte[] nonce(Head head, byte[] salt) {
    byte[] place = head.place();
    return head.alone()
        ? concat(place, new byte[8])
        : concat(Arrays.copyOf(place, 8), new byte[4], Arrays.copyOfRange(place, 8, 12), salt);
  }
}
