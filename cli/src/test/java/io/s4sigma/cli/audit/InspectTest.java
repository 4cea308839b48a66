package io.s4sigma.cli.audit;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.Run;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InspectTest {
  private static final byte[] VALUE = "top secret".getBytes(UTF_8);

  private final Secret key = Secret.random();
  private final SessionWriter writer = SessionWriter.ordered(key.toKey(), 0);
  private Path keyring;

  @BeforeEach
  void makeKeyring(@TempDir Path folder) {
    keyring = folder.resolve("keyring");
    piped(key.reveal(), "keys", "new", keyring, "--import-key", "-").exits(0);
  }

  private Run inspect(byte[] value, String... more) {
    Stream<Object> usual = Stream.of("inspect", "--file", "-", "--keyring", keyring, "--json");
    Run run = piped(value, Stream.concat(usual, Stream.of(more)).toArray());
    assertThat(run.out() + run.err()).doesNotContain("top secret");
    return run;
  }

  private String outcome(int exitCode, byte[] value, String... more) throws IOException {
    return inspect(value, more).exits(exitCode).json().get("outcome").asText();
  }

  @Test
  void explainsARecordWithoutAKey() {
    writer.seal(VALUE);
    byte[] record = writer.seal(VALUE, Context.NONE.bindTopic("t"));
    assertThat(s4("inspect", "--hex", HexFormat.ofDelimiter(" ").formatHex(record)).exits(0).out())
        .isEqualToNormalizingWhitespace(
            "bytes 113 version 1 flags ORDERED TOPIC key id %s session %s sequence 1 body bytes 64 outcome not-checked"
                .formatted(key.toKey(), HexFormat.of().formatHex(record, 13, 21)));
  }

  @Test
  void aKeyringGivesTheOutcome() throws IOException {
    byte[] record = writer.seal(VALUE);
    assertThat(outcome(0, record)).isEqualTo("ok");
    assertThat(outcome(1, writer.seal(VALUE))).isEqualTo("not-synchronized");
    assertThat(outcome(1, VALUE)).isEqualTo("not-encrypted");
    assertThat(outcome(1, Arrays.copyOf(record, record.length - 1))).isEqualTo("malformed");
    record[100] ^= 1;
    assertThat(outcome(1, record)).isEqualTo("not-authentic");
    record[5] ^= 1;
    assertThat(outcome(1, record)).isEqualTo("unknown-key");
    record[3] = 9;
    assertThat(outcome(1, record)).isEqualTo("unsupported-version");
  }

  @Test
  void aBoundRecordOpensWithItsTopicAndKey() throws IOException {
    byte[] record = writer.seal(VALUE, Context.NONE.bindTopic("t").bindRecordKey(new byte[] {'k'}));
    assertThat(outcome(0, record, "--topic", "t", "--record-key", "k")).isEqualTo("ok");
    assertThat(outcome(1, record, "--topic", "u", "--record-key", "k")).isEqualTo("not-authentic");
  }

  @Test
  void showsTheRecordsInsideAValue() throws IOException {
    byte[] field = writer.seal(VALUE, Context.NONE.bindField("card"));
    String json = "{\"card\":\"" + Base64.getEncoder().encodeToString(field) + "\"}";
    assertThat(inspect(json.getBytes(UTF_8)).exits(0).json().at("/embedded/0").toString())
        .contains("\"position\":9", key.toKey().toString(), "\"outcome\":\"authentic\"");
    inspect(json.replace("card", "name").getBytes(UTF_8)).exits(1);
  }

  @Test
  void aFieldThatStandsAloneHasNeitherSessionNorSequence() {
    S4Key second = Secret.random(Format.V2).toKey();
    byte[] field = SessionWriter.unordered(second).seal(VALUE, Context.NONE.bindField("card"));

    assertThat(s4("inspect", "--hex", HexFormat.of().formatHex(field)).exits(0).out())
        .isEqualToNormalizingWhitespace(
            "bytes 77 version 2 flags ALONE key id %s body bytes 32 outcome not-checked"
                .formatted(second));
  }

  @Test
  void aSecretOrADictionaryInTheWrongPlaceIsNotShown() {
    String secret = "A1b+".repeat(10) + "A1w";
    for (String pasted :
        List.of(
            "S4K2-" + secret,
            "s4k2d-" + secret,
            "S4K3-" + secret,
            "S4KR-" + secret,
            "N6Qw7" + secret.repeat(3))) {
      for (String option : List.of("--file", "--offset", "--keyring", "--command-config", "--")) {
        Run run = s4("inspect", option, pasted).exits(2);
        assertThat(run.out() + run.err()).as(option).doesNotContain("A1b+A1b+");
      }
    }
  }
}
