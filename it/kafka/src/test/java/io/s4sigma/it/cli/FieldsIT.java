package io.s4sigma.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.demo.fields.FieldsDemo;
import io.s4sigma.it.support.DocPage;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** Fields between the tool and the clients of docs/guides/fields.md. */
class FieldsIT extends ToolCase {
  private static final String ORDER =
      "{\"shop\":\"oslo\",\"email\":\"c1@example.com\",\"card\":{\"number\":4000.10}}";
  private static final String FIELDS = " --field email --field card.number";

  private Map<String, Object> settings(String block) {
    Map<String, Object> settings = new DocPage("guides/fields.md").properties(block);
    settings.putAll(TestKafka.clientSettings());
    settings.put("s4.keyring.path", s4.keyring.toString());
    return settings;
  }

  private void send(String value) throws Exception {
    try (var producer = new KafkaProducer<String, String>(settings("Producer"))) {
      producer.send(new ProducerRecord<>(s4.topic, 0, null, value)).get();
    }
  }

  @Test
  void fieldsCrossBetweenTheToolAndClients() throws Exception {
    s4.pipe(0, ORDER + "\r\n", "produce --partition 0" + FIELDS);
    send(ORDER);

    assertThat(s4.run(0, ALL + FIELDS).out()).isEqualTo(ORDER + "\n" + ORDER + "\n");
    assertThat(TopicReader.read(s4.topic, 2, settings("Consumer")))
        .allMatch(record -> ORDER.equals(record.value()));
    assertThat(TestKafka.diskContains(s4.topic, "oslo")).isTrue();
    assertThat(TestKafka.diskContains(s4.topic, "example.com")).isFalse();

    s4.configure(
        "s4.fields=email",
        "s4.fields.sealed=*",
        "value.deserializer=io.s4sigma.fields.S4FieldDeserializer");
    assertThat(s4.run(0, ALL).out()).contains("c1@example.com", "\"number\":\"9VM0");
    assertThat(s4.run(0, ALL + " --field card.number").out())
        .contains("4000.10", "\"email\":\"9VM0");
    s4.run(0, "audit");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "\0\0\0\0\7%s", "{\"schema\":null,\"payload\":%s}"})
  void withoutTheFlagTheHintNamesTheFieldsAndAnAuditVerifiesThem(String shape) throws Exception {
    send(shape.formatted(ORDER));

    assertThat(s4.run(1, ALL).err())
        .contains("has encrypted fields", "hint: add" + FIELDS)
        .doesNotContain("not-encrypted");
    s4.run(0, "audit");
  }

  @Test
  void aPayloadOutsideAnEnvelopeIsPartOfTheHintedPath() {
    s4.pipe(0, "{\"schema\":\"v1\",\"payload\":{\"c\":2}}", "produce --field payload.c");
    assertThat(s4.run(1, ALL).err()).contains("add --field payload.c");
  }

  @Test
  void aGroupDoesNotPassRecordsThatOnlyLackTheRightFlag() throws Exception {
    send(ORDER);
    String group = ALL + " --skip-message-on-error --group " + s4.topic;

    assertThat(s4.run(1, group).err()).contains(FIELDS);
    assertThat(s4.run(1, group + " --field emial").err()).contains("no field 'emial'");
    assertThat(s4.run(1, group + " --field email").err()).contains("'card.number'", FIELDS);
    assertThat(s4.run(1, group + FIELDS + " --field shop").err())
        .contains("not-encrypted: Field 'shop'");
    assertThat(s4.run(0, group + FIELDS).out()).isEqualTo(ORDER + "\n");
  }

  @Test
  void aLineWithoutItsFieldsStopsTheToolAndIsNotStored() {
    assertThat(s4.pipe(1, ORDER + "\nemail=c2@example.com\n", "produce" + FIELDS).err())
        .contains("line 2", "bad-field")
        .doesNotContain("example.com", "s4.serializer");
    assertThat(s4.pipe(1, "c1@example.com:" + ORDER, "produce --key-separator :" + FIELDS).err())
        .contains("line 1", "'email'", "record key")
        .doesNotContain("example.com");
    assertThat(s4.pipe(2, ORDER, "produce --field email --field=").err()).contains("is empty");
    assertThat(s4.run(0, ALL + FIELDS).out()).isEqualTo(ORDER + "\n");
  }

  @Test
  void blankLinesAreNoRecordsButCountInTheNumberOfALine() {
    s4.pipe(0, "\r\n" + ORDER + "\n \t\n" + ORDER + "\n\n", "produce --partition 0" + FIELDS);
    s4.pipe(0, "k:" + ORDER + "\n\n", "produce --partition 0 --key-separator :" + FIELDS);
    assertThat(s4.pipe(1, "\n\nnot JSON\n", "produce" + FIELDS).err()).contains("line 3");
    assertThat(s4.run(0, ALL + FIELDS).out()).isEqualTo((ORDER + "\n").repeat(3));
  }

  @Test
  void anAuditFindsANamedFieldInTheClearAndPrintsNoneOfIt() throws Exception {
    s4.pipe(0, ORDER, "produce --field email");
    s4.run(0, "audit --field email");
    assertThat(s4.run(1, "audit" + FIELDS).out())
        .contains("in the clear: card.number")
        .doesNotContain("4000.1");
    assertThat(s4.run(1, "audit --field emial").out()).contains("not found");
    s4.run(2, "audit --field=");
    s4.configure("s4.fields=email,card.number");
    assertThat(s4.run(1, "audit KEYLESS").out()).contains("in the clear: card.number");
    s4.configure("s4.fields.tags=PII");
    assertThat(s4.run(2, "audit").err()).contains("Give the paths");
  }

  @Test
  void theDemoShowsOneTopicWithTheKeyAndWithout() {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);

    assertThat(new CommandLine(new FieldsDemo()).setOut(out).setErr(out).execute()).isZero();
    assertThat(text.toString().split("\n\n", -1)[1])
        .contains("oslo", "9VM0...")
        .doesNotContain("example.com");
    assertThat(text.toString().split("\n\n", -1)[2]).contains("c2@example.com", "120.50");
  }
}
