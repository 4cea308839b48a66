package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Every reader of a topic that has records of both formats. */
class BothFormatsIT extends ToolCase {
  private static final List<String> ORDERS = TestDictionary.orders(0, 12);

  @AutoClose final Clients clients = new Clients();

  /** Makes a new key write, for the clients and the tool. */
  private Secret rotate(Secret key) throws IOException {
    clients.keyring.add(key);
    clients.keyring.activate(key);
    Files.write(s4.keyring, Files.readAllBytes(clients.keyring.path()));
    return key;
  }

  private static String id(Secret key) {
    return TestDictionary.entry(key, false).key().toString();
  }

  /** Returns what it had to say. */
  private String produce(List<String> lines, String... settings) throws IOException {
    s4.configure(settings);
    return s4.pipe(0, String.join("\n", lines), "produce --partition 0").err();
  }

  private JsonNode json(int exitCode, String command) throws IOException {
    return new ObjectMapper().readTree(s4.run(exitCode, command + " --json").out());
  }

  @Test
  void aConsumerAndEachCommandReadAllOfIt() throws IOException {
    Secret first = rotate(Secret.random(Format.V1));
    produce(ORDERS.subList(0, 3));
    Secret second = rotate(Secret.random(Format.V2));
    produce(ORDERS.subList(3, 6));
    Secret third = rotate(Secret.random(Format.V2, true));
    produce(ORDERS.subList(6, 9));
    produce(ORDERS.subList(9, 12), "s4.sync.interval=0");

    assertThat(clients.values(s4.topic)).isEqualTo(ORDERS);
    assertThat(Stream.of("gaps", "replays", "swaps").map(clients.keyring::total)).containsOnly(0L);
    assertThat(s4.run(0, ALL).out().lines()).isEqualTo(ORDERS);
    assertThat(s4.run(0, "consume --partition 0 --offset 11 --to-end").out().lines())
        .containsExactly(ORDERS.get(11));
    assertThat(TestKafka.diskContains(s4.topic, TestDictionary.MARKER)).isFalse();

    assertThat(s4.run(0, "audit").out())
        .containsPattern(s4.topic + "-0 +12 +0 +0 +0 +4 +0 +0\n")
        .containsPattern("LAST OFFSET +FORMAT +COMPRESSED\n")
        .containsPattern(id(first) + " +3 +2 +1 +0\n")
        .containsPattern(id(second) + " +3 +5 +2 +0\n")
        .containsPattern(id(third) + " +6 +11 +2 +6\n");
    assertThat(json(0, "audit KEYLESS").at("/partitions/0/keys/" + id(third)))
        .hasToString("{\"records\":6,\"lastOffset\":11,\"format\":2,\"compressed\":6}");

    assertThat(json(0, "inspect --offset 2").get("version").asInt()).isOne();
    JsonNode last = json(0, "inspect --offset 11");
    assertThat(last.toString())
        .contains(
            "\"version\":2",
            "[\"ORDERED\",\"TOPIC\",\"COMPRESSED\",\"STREAM\"]",
            "\"outcome\":\"ok\"");
    assertThat(last.get("valueBytes").asInt())
        .isEqualTo(ORDERS.get(11).length())
        .isGreaterThan(last.get("bytes").asInt());
  }

  @Test
  void theOrderCheckFindsAGapAndAReplayInEitherFormat() throws IOException {
    produceUnder(Secret.random(Format.V1), Secret.random(Format.V2, true));
    var stored = clients.stored(s4.topic);
    String edited = "edited." + s4.topic;
    Topics.create(TestKafka.admin(), edited, 1, Map.of());
    Sending.copies(
        clients.rawProducer(), edited, Stream.of(0, 2, 2, 3, 5, 5).map(stored::get).toList());

    assertThat(clients.values(edited)).hasSize(6);
    assertThat(Stream.of("gaps", "replays").map(clients.keyring::total)).containsOnly(2L);
    assertThat(json(1, "audit --topic " + edited).at("/partitions/0/findings"))
        .hasToString("{\"gaps\":[1,4],\"replays\":[2,5]}");
  }

  private void produceUnder(Secret... keys) throws IOException {
    for (Secret key : keys) {
      rotate(key);
      produce(ORDERS.subList(0, 3));
    }
  }

  @Test
  void oneSettingsFileSetsTheCompressionOfWritersAndServesReaders() throws IOException {
    List<String> line = List.of("la ".repeat(100));
    rotate(Secret.random(Format.V2, true));
    produce(line, "s4.compression=none");
    rotate(Secret.random(Format.V2));
    produce(line);
    assertThat(produce(line, "s4.compression=zstd")).isEmpty();
    rotate(Secret.random(Format.V1));
    assertThat(produce(line, "s4.compression=zstd")).contains("warning", "is for format 1");

    assertThat(clients.headers(s4.topic))
        .map(header -> header.has(Layout.COMPRESSED))
        .containsExactly(false, false, true, false);
    assertThat(s4.run(0, ALL).out().lines()).hasSize(4).containsOnly(line.get(0));
    assertThat(s4.run(0, "audit").out()).contains("No findings");
    assertThat(json(0, "inspect --offset 2").get("outcome").asText()).isEqualTo("ok");
  }

  @Test
  @Tag("slow")
  void consumeDoesNotHoldAWholeFetchOnceItIsDecompressed() throws Exception {
    SessionWriter writer =
        SessionWriter.unordered(rotate(Secret.random(Format.V2)).toKey()).compressing();
    write(Stream.generate(() -> writer.seal(new byte[200_000])).limit(500).toArray(byte[][]::new));

    ChildTool small = new ChildTool(folder, s4.keyring, List.of("-Xmx64m"), jar -> true);
    Path out = small.run(0, "", ALL + " --topic " + s4.topic);
    assertThat(Files.size(out)).isGreaterThan(500 * 200_000L);
  }

  @Test
  void fieldsThatStandAloneAreAuditedAndAreNoSessions() throws Exception {
    Secret old = rotate(Secret.random(Format.V1));
    Secret key = rotate(Secret.random(Format.V2));
    List<byte[]> values = new ArrayList<>();
    for (Secret each : List.of(old, key, key, key)) {
      byte[] field =
          SessionWriter.unordered(each.toKey()).seal(new byte[9], Context.NONE.bindField("card"));
      assertThat(Header.parse(field).has(Layout.ALONE)).isEqualTo(each.sameAs(key));
      String name = values.size() == 3 ? "moved" : "card";
      values.add(
          "{\"%s\":\"%s\"}"
              .formatted(name, Base64.getEncoder().encodeToString(field))
              .getBytes(UTF_8));
    }
    write(values.toArray(byte[][]::new));

    JsonNode audit = json(1, "audit --forbid-key " + id(key)).at("/partitions/0");
    assertThat(audit.toString()).contains("\"embedded\":4", "\"sessions\":1");
    assertThat(audit.get("findings")).hasToString("{\"unverified\":[3],\"forbiddenKey\":[1,2,3]}");
    assertThat(json(0, "inspect --offset 1").at("/embedded/0/outcome").asText())
        .isEqualTo("authentic");
  }
}
