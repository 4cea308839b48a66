package io.s4sigma.cli.text;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.util.HexFormat;
import java.util.List;

/** How keys are named on a command line and in messages. */
public final class KeyNames {
  private KeyNames() {}

  /** Reads a key id. The error does not quote it, in case a secret was given in its place. */
  public static long parseId(String id) {
    if (!id.strip().matches("\\p{XDigit}{16}")) {
      throw Failure.usage("a key id is 16 hexadecimal digits", "'s4 keys list FILE' shows the ids");
    }
    return HexFormat.fromHexDigitsToLong(id.strip());
  }

  public static String id(long id) {
    return HexFormat.of().toHexDigits(id);
  }

  /** As {@code --topics} takes them. */
  public static List<String> patterns(KeyEntry key) {
    return key.patterns().isEmpty() ? List.of("*") : key.patterns();
  }

  public static String topics(KeyEntry key) {
    return key.patterns().isEmpty() ? "all topics" : String.join(",", key.patterns());
  }

  public static String topics(RecordKeySecret secret) {
    return String.join(",", secret.patterns());
  }
}
