package io.s4sigma.lab.internal.experiments;

import io.s4sigma.cipher.S4Dictionary;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.lab.internal.records.ByteStrings;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** The kinds of key that the cross-check covers. */
public enum KeyKind {
  FORMAT_1(Format.V1, false),
  FORMAT_2(Format.V2, false),
  FORMAT_2_DICTIONARY(Format.V2, true),
  FORMAT_3(Format.V3, false),
  FORMAT_3_DICTIONARY(Format.V3, true);

  /** Zstandard's magic and the id 1. The rest is only hashed here, so it can be random. */
  private static final byte[] DICTIONARY_START = HexFormat.of().parseHex("37a430ec01000000");

  private final Format format;
  private final boolean hasDictionary;

  KeyKind(Format format, boolean hasDictionary) {
    this.format = format;
    this.hasDictionary = hasDictionary;
  }

  public Format format() {
    return format;
  }

  /** One key, as the tuned writer, the tuned reader and the lab each derive it. */
  public record Keys(KeySchedule writer, S4Key reader, DerivedKey general) {}

  public Keys generate(RandomGenerator random) {
    byte[] key = ByteStrings.random(32, random);
    byte[] bytes = hasDictionary ? dictionary(random) : null;
    return new Keys(
        new KeySchedule(format, key, bytes == null ? Dictionary.NONE : Dictionary.of(bytes)),
        S4Key.inFormat(format, key, bytes == null ? null : S4Dictionary.of(bytes)),
        DerivedKey.of(format.version(), key, bytes));
  }

  private static byte[] dictionary(RandomGenerator random) {
    byte[] tables = ByteStrings.random(256 + random.nextInt(1000), random);
    return ByteStrings.concat(DICTIONARY_START, tables);
  }

  @Override
  public String toString() {
    return "format " + format.version() + (hasDictionary ? ", dictionary" : "");
  }
}
