package io.s4sigma.cli.text;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What an option says stands between a key and its value, as in a line or a header. */
public final class KeySeparator {
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Parts(byte[] key, byte[] value) {}

  private final byte[] bytes;

  public KeySeparator(String text, Stdio stdio) {
    this("--key-separator", text, stdio);
  }

  public KeySeparator(String option, String text, Stdio stdio) {
    if (text.isEmpty()) {
      throw Failure.usage(option + " is empty", "give some text, or \\t for a tab");
    }
    bytes = text.replace("\\t", "\t").getBytes(stdio.argumentCharset());
  }

  /** As it was typed. */
  public byte[] bytes() {
    return bytes.clone();
  }

  /** Cuts a line at its first separator, or gives null if it has none. */
  public @Nullable Parts split(byte[] line) {
    int at = find(line, 0);
    return at < 0
        ? null
        : new Parts(
            Arrays.copyOf(line, at), Arrays.copyOfRange(line, at + bytes.length, line.length));
  }

  /** Cuts it at every separator. */
  public List<byte[]> splitAll(byte[] line) {
    List<byte[]> parts = new ArrayList<>();
    int from = 0;
    for (int at; (at = find(line, from)) >= 0; from = at + bytes.length) {
      parts.add(Arrays.copyOfRange(line, from, at));
    }
    parts.add(Arrays.copyOfRange(line, from, line.length));
    return parts;
  }

  private int find(byte[] line, int from) {
    for (int at = from; at + bytes.length <= line.length; at++) {
      if (Arrays.equals(line, at, at + bytes.length, bytes, 0, bytes.length)) {
        return at;
      }
    }
    return -1;
  }
}
