package io.s4sigma.erasure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreSettings;
import io.s4sigma.kafka.S4Deserializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A store of each version, with a line of a name and a record for each of its people. */
class FixturesTest {
  private static final Path FIXTURES = Path.of("src/test/resources/fixtures");
  private static final String KEY =
      Base64.getEncoder().encodeToString("thirty-two bytes, none the same.".getBytes(UTF_8));

  static IntStream versions() {
    return IntStream.rangeClosed(1, Schema.VERSION);
  }

  @ParameterizedTest
  @MethodSource("versions")
  void itsRecordsOpenItsNamesAreFoundAndItsMarkHolds(int version, @TempDir Path folder)
      throws IOException {
    Path file = Files.copy(FIXTURES.resolve("store-" + version + ".db"), folder.resolve("copy"));
    String url = "jdbc:sqlite:" + file;
    List<String> lines =
        Files.readAllLines(FIXTURES.resolve("records-of-store-" + version + ".txt"));
    assertThat(lines).hasSize(4);
    try (StoreAdmin admin = StoreAdmin.open(StoreSettings.of(url));
        var reader =
            new S4Deserializer<>(
                new StringDeserializer(),
                Map.of("s4.key", "S4K3-" + KEY, "s4.person.store", url))) {
      for (String line : lines) {
        String name = line.substring(0, line.indexOf(' '));
        byte[] record = HexFormat.of().parseHex(line.substring(name.length() + 1));
        if (name.equals("erased")) {
          assertThatThrownBy(() -> reader.deserialize("t", record))
              .hasMessageStartingWith("erased");
        } else {
          assertThat(reader.deserialize("t", record)).isEqualTo("of " + name);
          assertThat(admin.find(PersonName.of(name))).isPresent();
        }
      }
    }
  }
}
