package io.s4sigma.cli.scan;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The headers into which Debezium puts a row's other record key, when its primary key changes. */
public final class KeyHeaders {
  private static final Set<String> NAMES = Set.of("__debezium.oldkey", "__debezium.newkey");

  private KeyHeaders() {}

  public static boolean holdsRecordKey(String name) {
    return NAMES.contains(name);
  }

  /** Whether a header shows a record key, beside one that is hidden. */
  public static boolean leaks(String name, byte[] value, byte @Nullable [] storedKey) {
    return holdsRecordKey(name)
        && !Header.hasMagic(value, 0, value.length)
        && storedKey != null
        && RecordKeyCipher.looksHidden(storedKey);
  }
}
