package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.FlakyProvider;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.streams.kstream.internals.Change;
import org.apache.kafka.streams.kstream.internals.ChangedSerializer;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.apache.kafka.streams.state.internals.LeftOrRightValue;
import org.apache.kafka.streams.state.internals.LeftOrRightValueSerializer;
import org.apache.kafka.streams.state.internals.ValueAndTimestampSerde;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class AuditIT extends ToolCase {
  private JsonNode audit(int exitCode, String options) throws Exception {
    return new ObjectMapper()
        .readTree(s4.run(exitCode, "audit --json" + options).out())
        .at("/partitions/0");
  }

  @Test
  void anOldKeyIsInUseUntilItsRecordsAreGone() throws Exception {
    s4.pipe(0, "1\n2\n", "produce --partition 0");
    String next = s4.keys("add");
    s4.keys("activate", next);
    s4.pipe(0, "3\n", "produce --partition 0");
    assertThat(s4.run(0, "audit KEYLESS").out())
        .containsPattern(s4.topic + "-0 +3 +0 +0 +0 +2 +0 +0\n")
        .containsPattern(s4.keyId + " +2 +1 +3 +0\n")
        .containsPattern(next + " +1 +2 +3 +0\n")
        .contains("other topics", "local stores", "backups", "no --keyring", "No findings");
    String forbid = " --forbid-key " + s4.keyId;
    assertThat(audit(1, forbid).at("/findings/forbiddenKey")).hasToString("[0,1]");
    deleteBefore(2);
    assertThat(audit(0, forbid).get("records").asInt()).isOne();
    s4.keys("remove", s4.keyId, "--yes");
    assertThat(s4.run(3, "audit" + forbid).err()).contains("leave the option out");
    assertThat(audit(0, "").get("records").asInt()).isOne();
  }

  @Test
  void aKeyThatSealedFieldsIsNeededInsideValuesThatAnotherKeySealed() throws Exception {
    s4.pipe(0, "{\"card\":4000}", "produce --partition 0 --field card");
    byte[] withField;
    try (Clients clients = new Clients()) {
      withField = clients.stored(s4.topic).get(0).value();
    }
    s4.keys("activate", s4.keys("add"));
    s4.pipe(0, new String(withField, UTF_8), "produce --partition 0");
    deleteBefore(1);

    String forbid = " --forbid-key " + s4.keyId;
    assertThat(audit(1, forbid).get("findings")).hasToString("{\"forbiddenKey\":[1]}");
    assertThat(s4.run(3, "audit KEYLESS" + forbid).err()).contains("add --keyring");
    s4.keys("remove", s4.keyId, "--yes");
    assertThat(audit(1, "").get("findings")).hasToString("{\"unknownKey\":[1]}");
  }

  @Test
  void aMistypedForbiddenKeyNeverGivesTheAllClear() {
    assertThat(s4.run(0, "audit --forbid-key " + s4.keyId).err()).isEmpty();
    s4.pipe(0, "1\n", "produce --partition 0");
    String mistyped = "audit --forbid-key 0123456789abcdef";
    assertThat(s4.run(3, mistyped).err()).contains("the keyring has no key 0123456789abcdef");
    assertThat(s4.run(3, mistyped + " KEYLESS").err()).contains("add --keyring");
  }

  @Test
  void anOutageOfTheKeyProviderIsNotBlamedOnTheForbiddenKey() throws Exception {
    s4.configure(
        "s4.key.provider=" + FlakyProvider.class.getName(),
        "s4.key.provider.path=unused",
        "s4.key.provider.failures=1000");

    assertThat(s4.run(3, "audit KEYLESS --forbid-key " + s4.keyId).err())
        .contains("keys-unavailable")
        .doesNotContain("typing error");
  }

  @Test
  void abortedAndOpenTransactionsAreReadWhateverTheSettingsSay() throws Exception {
    s4.configure("isolation.level=read_committed", "s4.plaintext=accept");
    try (Producer<byte[], byte[]> producer = rawProducer(Map.of("transactional.id", s4.topic))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(s4.topic, 0, null, new byte[1])).get();
      producer.abortTransaction();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(s4.topic, 0, null, new byte[1])).get();
      assertThat(audit(1, "").at("/findings/plaintext")).hasToString("[0,2]");
      producer.abortTransaction();
    }
    assertThat(audit(1, "").get("plaintext").asInt()).isEqualTo(2);
  }

  @Test
  void recordsInsideStreamsWrappersAreFoundAndVerified() throws Exception {
    try (S4Serializer<String> ours = serializer()) {
      ChangedSerializer<String> updates = new ChangedSerializer<>(ours);
      byte[] tampered = updates.serialize(s4.topic, new RecordHeaders(), new Change<>("new", null));
      tampered[100] ^= 1;
      write(
          updates.serialize(s4.topic, new RecordHeaders(), new Change<>("new", null)),
          updates.serialize(s4.topic, new RecordHeaders(), new Change<>(null, "old")),
          updates.serialize(s4.topic, new RecordHeaders(), new Change<>("new", "old")),
          new ValueAndTimestampSerde<>(Serdes.serdeFrom(ours, new StringDeserializer()))
              .serializer()
              .serialize(s4.topic, new RecordHeaders(), ValueAndTimestamp.make("v", 1)),
          new LeftOrRightValueSerializer<>(ours, ours)
              .serialize(s4.topic, new RecordHeaders(), LeftOrRightValue.makeRightValue("v")),
          tampered);
    }
    assertThat(audit(0, " KEYLESS").at("/keys/" + s4.keyId + "/records").asInt()).isEqualTo(7);
    assertThat(audit(1, "").get("findings")).hasToString("{\"unverified\":[5]}");
  }

  @Test
  @Tag("slow")
  void aPartitionWithoutALeaderMakesTheAuditIncomplete() throws Exception {
    try (EmbeddedKafka kafka = EmbeddedKafka.builder().nodes(3).start()) {
      NewTopic topic = new NewTopic("split", Map.of(0, List.of(0), 1, List.of(2)));
      kafka.admin().createTopics(List.of(topic)).all().get();
      Tool tool =
          new Tool(Files.createDirectory(folder.resolve("own")), kafka.bootstrapServers(), "split");
      tool.pipe(0, "kept on the node that stops\n", "produce --partition 1");
      kafka.stopNode(2);
      tool.configure("default.api.timeout.ms=10000");
      assertThat(tool.run(3, "audit --forbid-key " + tool.keyId).out())
          .contains("split-1: NOT READ IN FULL", "INCOMPLETE")
          .doesNotContain("No findings");
    }
  }
}
