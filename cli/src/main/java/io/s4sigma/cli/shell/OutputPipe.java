package io.s4sigma.cli.shell;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.channels.SelectableChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import jdk.nio.Channels;

/**
 * Watches the far end of standard output, if that is a pipe. A write would fail only once more is
 * sent.
 */
public final class OutputPipe {
  /** For a reader such as {@code head}, which takes all that there is and then leaves. */
  private static final Duration AFTER_THE_LAST_BYTE = Duration.ofMillis(500);

  private static final int STEP_MS = 50;

  private static final Channels.SelectableChannelCloser LEAVES_IT_OPEN =
      new Channels.SelectableChannelCloser() {
        @Override
        public void implCloseChannel(SelectableChannel channel) {}

        @Override
        public void implReleaseChannel(SelectableChannel channel) {}
      };

  private final SelectableChannel out =
      Channels.readWriteSelectableChannel(FileDescriptor.out, LEAVES_IT_OPEN);

  /** Only counts the bytes in the pipe. Closing it would close the descriptor. */
  private final FileInputStream unread = new FileInputStream(FileDescriptor.out);

  /** A socket whose far end never writes, as systemd's, looks closed from the start. */
  private final boolean tells;

  /** Make it before anything is written. */
  public OutputPipe() throws IOException {
    tells = !closesWithin(1);
  }

  /** What the reader did with the output. */
  public enum Reader {
    TOOK_ALL,
    LEFT,
    STALLED
  }

  /** Waits for as long as the reader takes something within {@code patience}. */
  public Reader await(Duration patience) throws IOException {
    int before = -1;
    long changed = 0;
    while (tells) {
      if (closesWithin(STEP_MS)) {
        return Reader.LEFT;
      }
      int now = unread.available();
      if (now != before) {
        before = now;
        changed = System.nanoTime();
      } else if (System.nanoTime() - changed
          > (now == 0 ? AFTER_THE_LAST_BYTE : patience).toNanos()) {
        return now == 0 ? Reader.TOOK_ALL : Reader.STALLED;
      }
    }
    return Reader.TOOK_ALL;
  }

  /** The writing end of a pipe is "readable" only for the error of having no reader. */
  private boolean closesWithin(int ms) throws IOException {
    try (Selector selector = Selector.open()) {
      out.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      return selector.select(ms) > 0;
    } finally {
      out.configureBlocking(true);
    }
  }
}
