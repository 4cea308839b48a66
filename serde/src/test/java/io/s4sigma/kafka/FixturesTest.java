package io.s4sigma.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.KeyringWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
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
  @CsvSource({"1, memory:main", "2, memory:main", "2, memory:slot=2;object=backup"})
  void storedRecordsOpenWithTheStoredLockedKeyring(int version, String kmsKey) throws IOException {
    assertRecordsOpen(version, "locked-1-of-version-" + version + ".keyring", kmsKey);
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
    List<String> lines =
        Files.readAllLines(FIXTURES.resolve("records-" + version + ".txt")).stream()
            .filter(line -> !line.startsWith("#"))
            .toList();

    assertThat(lines)
        .isNotEmpty()
        .allSatisfy(
            line -> {
              String[] cells = line.split(",", -1);
              Headers headers = new RecordHeaders();
              new S4KeyDeserializer<byte[]>()
                  .deserialize(cells[0], headers, HexFormat.of().parseHex(cells[1]));
              assertThat(reader.deserialize(cells[0], headers, HexFormat.of().parseHex(cells[3])))
                  .isEqualTo(HexFormat.of().parseHex(cells[2]));
            });
  }

  @ParameterizedTest
  @MethodSource("recordVersions")
  void aStoredKeyringIsWrittenAgainAsItWas(int version) throws IOException {
    String stored = Files.readString(FIXTURES.resolve("version-" + version + ".keyring"));

    assertThat(stored).endsWith(KeyringWriter.reveal(KeyringParser.parse(stored)));
  }
}
