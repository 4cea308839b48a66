package io.s4sigma.lab.internal.experiments;

import io.s4sigma.cipher.S4Dictionary;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.lab.internal.records.ByteStrings;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** The kinds of key that the cross-check covers. */
public enum KeyKind {
  FORMAT_1("format 1"),
  FORMAT_2("format 2"),
  FORMAT_2_DICTIONARY("format 2, dictionary");

  /** Zstandard's magic and the id 1. The rest is only hashed here, so it can be random. */
  private static final byte[] DICTIONARY_START = HexFormat.of().parseHex("37a430ec01000000");

  private final String label;

  KeyKind(String label) {
    this.label = label;
  }

  /** One key, as the tuned writer, the tuned reader and the lab each derive it. */
  public record Keys(KeySchedule writer, S4Key reader, DerivedKey general) {}

  public Keys generate(RandomGenerator random) {
    byte[] key = ByteStrings.random(32, random);
    return switch (this) {
      case FORMAT_1 -> new Keys(new KeySchedule(key), S4Key.of(key), DerivedKey.of(1, key, null));
      case FORMAT_2 ->
          new Keys(KeySchedule.format2(key, null), S4Key.format2(key), DerivedKey.of(2, key, null));
      case FORMAT_2_DICTIONARY -> {
        byte[] tables = ByteStrings.random(256 + random.nextInt(1000), random);
        byte[] bytes = ByteStrings.concat(DICTIONARY_START, tables);
        yield new Keys(
            KeySchedule.format2(key, Dictionary.of(bytes)),
            S4Key.format2(key, S4Dictionary.of(bytes)),
            DerivedKey.of(2, key, bytes));
      }
    };
  }

  @Override
  public String toString() {
    return label;
  }
}
