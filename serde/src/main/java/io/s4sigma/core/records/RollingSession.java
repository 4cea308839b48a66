package io.s4sigma.core.records;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Keyring;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Records that go to one place, one after another: a session, and after each rotation the next. Not
 * thread-safe.
 */
public final class RollingSession {
  final String topic;
  final boolean ordered;

  /** Its pool's count of records when it was last taken. */
  long takenAt;

  // Set by the sealer.
  Context context = Context.NONE;
  @Nullable Keyring keyring;
  Set<Long> removedKeys = Set.of();
  @Nullable SessionWriter writer;
  long keyId;
  boolean compresses;

  /** For stream mode: how many of the producer's sends had failed at the last record. */
  public long failuresSeen;

  /** For stream mode: when the last record's send began, by {@link System#nanoTime}. */
  public long lastSendAt;

  /** An ordered session is for a caller that stores its records in one partition, in order. */
  public RollingSession(String topic, boolean ordered) {
    this.topic = topic;
    this.ordered = ordered;
  }

  /** Puts a window on the next record. */
  public void repeatWindow() {
    if (writer != null) {
      writer.repeatWindow();
    }
  }
}
