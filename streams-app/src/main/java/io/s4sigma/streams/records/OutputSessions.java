package io.s4sigma.streams.records;

import io.s4sigma.core.records.RollingSession;
import org.jspecify.annotations.Nullable;

/** The ordered sessions that are written, in turn, for one input partition. Not thread-safe. */
public final class OutputSessions {
  private @Nullable RollingSession session;
  private long lastOffset = -1;

  public RollingSession session(String output) {
    if (session == null) {
      session = new RollingSession(output, true);
    }
    return session;
  }

  /** Notes the next input. One that comes again means that what was sealed since is not stored. */
  public void advanceTo(long offset) {
    if (offset <= lastOffset) {
      end();
    }
    lastOffset = offset;
  }

  /** Ends the session, since going on after a record that is not stored would leave a gap. */
  public void end() {
    session = null;
  }
}
