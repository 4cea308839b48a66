package io.s4sigma.streams.placement;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Half of a SHA-256, which stands for a record key or for records. It is never shown. */
public record Digest(long high, long low) implements Comparable<Digest> {
  public static final Digest ZERO = new Digest(0, 0);

  /** It tells where each part ends, and null from empty. */
  public static Digest of(List<byte @Nullable []> parts) {
    MessageDigest sha;
    try {
      sha = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JDK has SHA-256.", e);
    }
    for (byte[] part : parts) {
      sha.update(ByteBuffer.allocate(4).putInt(part == null ? -1 : part.length).array());
      if (part != null) {
        sha.update(part);
      }
    }
    ByteBuffer hash = ByteBuffer.wrap(sha.digest());
    return new Digest(hash.getLong(), hash.getLong());
  }

  /** Records without a key count as those of one key for each partition. */
  public static Digest ofKey(byte @Nullable [] storedKey, int partition) {
    return storedKey == null
        ? new Digest(0, partition)
        : of(Collections.<byte @Nullable []>singletonList(storedKey));
  }

  /** Of this and then the next, in that order. */
  public Digest then(Digest next) {
    ByteBuffer both = ByteBuffer.allocate(32);
    both.putLong(high).putLong(low).putLong(next.high).putLong(next.low);
    return of(Collections.<byte @Nullable []>singletonList(both.array()));
  }

  @Override
  public int compareTo(Digest other) {
    return high != other.high ? Long.compare(high, other.high) : Long.compare(low, other.low);
  }

  @Override
  public String toString() {
    return "a digest";
  }
}
