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

  /** A parent process may start to read only when this one has ended. */
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final int STEP_MS = 50;

  private static final Channels.SelectableChannelCloser LEAVES_IT_OPEN =
      new Channels.SelectableChannelCloser() {
        @Override
        public void implCloseChannel(SelectableChannel channel) {}

        @Override
        public void implReleaseChannel(SelectableChannel channel) {}
      };

  private OutputPipe() {}

  /** Waits for the reader to take what was written, and returns whether it has gone. */
  public static boolean readerLeaves() throws IOException {
    SelectableChannel out = Channels.readWriteSelectableChannel(FileDescriptor.out, LEAVES_IT_OPEN);
    // Closing it would close the descriptor. It only counts the bytes in the pipe.
    FileInputStream unread = new FileInputStream(FileDescriptor.out);
    try (Selector selector = Selector.open()) {
      // The writing end of a pipe is "readable" only for the error of having no reader.
      out.configureBlocking(false).register(selector, SelectionKey.OP_READ);
      long start = System.nanoTime();
      for (long now = start, taken = start;
          now - taken < AFTER_THE_LAST_BYTE.toNanos() && now - start < PATIENCE.toNanos();
          now = System.nanoTime()) {
        if (selector.select(STEP_MS) > 0) {
          return true;
        }
        taken = unread.available() > 0 ? System.nanoTime() : taken;
      }
      return false;
    } finally {
      out.configureBlocking(true);
    }
  }
}
