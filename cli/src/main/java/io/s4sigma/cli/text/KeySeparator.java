package io.s4sigma.cli.text;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What {@code --key-separator} says stands between a line's record key and its value. */
public final class KeySeparator {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Parts(byte[] key, byte[] value) {}

  private final byte[] bytes;

  public KeySeparator(String text, Stdio stdio) {
    if (text.isEmpty()) {
      throw Failure.usage("--key-separator is empty", "give some text, or \\t for a tab");
    }
    bytes = text.replace("\\t", "\t").getBytes(stdio.argumentCharset());
  }

  /** As it was typed. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** Cuts a line at its first separator, or gives null if it has none. */
  public @Nullable Parts split(byte[] line) {
    for (int at = 0, end = bytes.length; end <= line.length; at++, end++) {
      if (Arrays.equals(line, at, end, bytes, 0, bytes.length)) {
        return new Parts(Arrays.copyOf(line, at), Arrays.copyOfRange(line, end, line.length));
      }
    }
    return null;
  }
}
