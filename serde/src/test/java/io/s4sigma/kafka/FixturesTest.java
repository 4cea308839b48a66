package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.Settings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release stored must open in every later one. Add fixtures, and never change one. */
class FixturesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/fixtures");

  @RegisterExtension final Clients clients = new Clients();

  static IntStream recordVersions() {
    return IntStream.rangeClosed(1, Format.NEWEST.version());
  }

  @ParameterizedTest
  @MethodSource("recordVersions")
  void storedRecordsOpenWithTheStoredKeyring(int version) throws IOException {
    assertRecordsOpen(version, "version-" + version + ".keyring", "");
  }

  @ParameterizedTest
  @CsvSource({
    "1, 1, memory:main",
    "1, 2, memory:main",
    "1, 2, memory:slot=2;object=backup",
    "2, 3, memory:main",
    "2, 3, memory:slot=2;object=backup"
  })
  void storedRecordsOpenWithTheStoredLockedKeyring(int locked, int version, String kmsKey)
      throws IOException {
    assertRecordsOpen(version, "locked-" + locked + "-of-version-" + version + ".keyring", kmsKey);
  }

  @ParameterizedTest
  @CsvSource({
    "version-1-in-utf-16le-marked, ''",
    "version-1-in-utf-16be, ''",
    "version-1-in-utf-32le-marked, ''",
    "version-1-in-utf-32be, ''",
    "locked-1-of-version-1-in-utf-16le-marked, memory:main",
    "locked-1-of-version-1-in-utf-32be, memory:main"
  })
  void storedRecordsOpenWithAKeyringInUtf16OrUtf32(String name, String kmsKey) throws IOException {
    assertRecordsOpen(1, name + ".keyring", kmsKey);
  }

  private void assertRecordsOpen(int version, String keyring, String kmsKeys) throws IOException {
    var reader = clients.closing(new S4Deserializer<byte[]>());
    reader.configure(
        clients.settings(
            "s4.keyring.path",
            FIXTURES.resolve(keyring).toString(),
            "s4.kms.keys",
            kmsKeys.isEmpty() ? null : kmsKeys,
            "s4.deserializer",
            null,
            "key.deserializer",
            S4KeyDeserializer.class),
        false);

    assertThat(rows("records-" + version + ".txt"))
        .allSatisfy(
            cells -> {
              Headers headers = new RecordHeaders();
              new S4KeyDeserializer<byte[]>().deserialize(cells[0], headers, hex(cells[1]));
              assertThat(reader.deserialize(cells[0], headers, hex(cells[3])))
                  .isEqualTo(hex(cells[2]));
            });
  }

  @Test
  void storedFieldsOpen() throws IOException {
    try (Opener opener = openerOfVersion3()) {
      for (String[] cells : rows("fields-3.txt")) {
        byte[] stored = hex(cells[4]);
        RecordKey key = RecordKey.of(hex(cells[1]));
        assertThat(opener.open(cells[0], stored, 0, stored.length, key, cells[2]))
            .isEqualTo(hex(cells[3]));
      }
    }
  }

  @Test
  void storedHeadersOpen() throws IOException {
    try (Opener opener = openerOfVersion3()) {
      for (String[] cells : rows("headers-3.txt")) {
        assertThat(
                opener.openHeader(cells[0], cells[2], hex(cells[4]), RecordKey.of(hex(cells[1]))))
            .isEqualTo(hex(cells[3]));
      }
    }
  }

  /** Other bytes would move a record key to another partition, and out of compaction's reach. */
  @Test
  void storedRecordKeysOpenAndAreHiddenAgainAsTheyWere() throws IOException {
    try (Opener opener = openerOfVersion3()) {
      for (String[] cells : rows("record-keys-3.txt")) {
        byte[] stored = hex(cells[2]);
        assertThat(opener.recordKeys().open(cells[0], stored)).isEqualTo(hex(cells[1]));
        assertThat(opener.recordKeys().hide(cells[0], hex(cells[1]))).isEqualTo(stored);
        assertThat(opener.open(cells[0], hex(cells[4]), RecordKey.of(stored)))
            .isEqualTo(hex(cells[3]));
      }
    }
  }

  private static Opener openerOfVersion3() {
    String keyring = FIXTURES.resolve("version-3.keyring").toString();
    return new Opener(Settings.parse(Map.of("s4.keyring.path", keyring)));
  }

  private static List<String[]> rows(String name) throws IOException {
    List<String[]> rows =
        Files.readAllLines(FIXTURES.resolve(name)).stream()
            .filter(line -> !line.startsWith("#"))
            .map(line -> line.split(",", -1))
            .toList();
    assertThat(rows).isNotEmpty();
    return rows;
  }

  private static byte[] hex(String text) {
    return HexFormat.of().parseHex(text);
  }

  @ParameterizedTest
  @MethodSource("recordVersions")
  void aStoredKeyringIsWrittenAgainAsItWas(int version) throws IOException {
    String stored = Files.readString(FIXTURES.resolve("version-" + version + ".keyring"));

    assertThat(stored).endsWith(KeyringWriter.reveal(KeyringParser.parse(stored)));
  }
}
