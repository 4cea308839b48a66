package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKafka;
import java.io.IOException;
import java.nio.file.Files;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Record keys and headers, through every command that reads or writes records. */
class KeysAndHeadersIT extends ToolCase {
  private static final String PRODUCE =
      "produce --headers-delimiter | --key-separator | --null-marker -";
  private static final String CONSUME =
      ALL + " --print-headers --print-key --key-separator | --null-marker -";
  private static final String EMAIL = " --sealed-header email";
  private static final String FIRST = " --partition 0";

  /** Every tenth is a tombstone. */
  private static final String CUSTOMERS =
      IntStream.range(0, 100)
          .mapToObj(
              n ->
                  "email:h%d@header.example,via:the-web-shop|k%d@key.example|%s\n"
                      .formatted(n, n, n % 10 == 0 ? "-" : "{\"to\":\"v" + n + "@value.example\"}"))
          .collect(joining());

  @AutoClose final Clients clients = new Clients();

  private static List<String> onDisk(String topic) {
    return Stream.of("@header.example", "@key.example", "@value.example", "the-web-shop")
        .filter(marker -> TestKafka.diskContains(topic, marker))
        .toList();
  }

  private JsonNode json(int exitCode, String command) throws IOException {
    return new ObjectMapper().readTree(s4.run(exitCode, command + " --json").out());
  }

  private JsonNode findings(String options) throws IOException {
    return json(1, "audit" + options).at("/partitions/0/findings");
  }

  private void write(byte[] key, byte[] value, Headers headers) throws Exception {
    clients.rawProducer().send(new ProducerRecord<>(s4.topic, 0, key, value, headers)).get();
  }

  private static byte[] changed(byte[] bytes) {
    byte[] copy = bytes.clone();
    copy[copy.length - 1] ^= 1;
    return copy;
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --field to"})
  void theDiskHasNoAddressFromAValueAKeyOrANamedHeader(String fields) throws IOException {
    s4.hideRecordKeys();
    s4.pipe(0, CUSTOMERS, PRODUCE + EMAIL + fields);

    assertThat(onDisk(s4.topic)).containsExactly("the-web-shop");
    assertThat(s4.run(0, CONSUME + EMAIL + fields).out().lines())
        .containsExactlyInAnyOrderElementsOf(CUSTOMERS.lines().toList());
    for (String keys : List.of("", " KEYLESS")) {
      assertThat(s4.run(0, "audit --require-hidden-keys" + EMAIL + fields + keys).out())
          .contains("the values of the headers via (100)\n", "No findings")
          .doesNotContain("the record keys of");
    }
  }

  @Test
  void theSameSearchFindsThemAllOnAPlainTopic() throws IOException {
    s4.configure("s4.plain.topics=" + s4.topic);
    s4.pipe(0, CUSTOMERS, PRODUCE + EMAIL);

    assertThat(onDisk(s4.topic)).hasSize(4);
  }

  @Test
  void anAuditSaysWhatIsReadableBesideEncryptedValues() throws IOException {
    s4.pipe(0, CUSTOMERS, PRODUCE + FIRST);
    assertThat(onDisk(s4.topic)).hasSize(3).doesNotContain("@value.example");

    for (String keys : List.of("", " KEYLESS")) {
      assertThat(s4.run(0, "audit --sealed-header emial" + keys).out())
          .contains(
              "the record keys of 100 of 100 records",
              "the values of the headers email (100), via (100)",
              "s4 keys hide-record-keys",
              "s4.headers",
              "named headers that no record has: emial")
          .doesNotContain(".example", "the-web-shop");
      assertThat(findings(" --require-hidden-keys" + keys).fieldNames())
          .toIterable()
          .containsExactly("clearRecordKeys");
      assertThat(s4.run(1, "audit" + EMAIL + keys).out()).contains("headers in the clear: email");
    }
    assertThat(json(0, "audit").at("/partitions/0").toString())
        .contains("\"readableRecordKeys\":100", "{\"email\":100,\"via\":100}");
    assertThat(s4.run(0, "inspect --offset 1").out())
        .containsPattern("record key\nbytes +14\noutcome +readable\n")
        .containsPattern("header +email\nbytes +17\noutcome +readable\n")
        .doesNotContain(".example");

    s4.hideRecordKeys();
    assertThat(json(1, "audit").at("/partitions/0/clearRecordKeys").asInt()).isEqualTo(100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --field to"})
  void aClearDamagedOrForeignKeyIsABadRecord(String fields) throws Exception {
    s4.hideRecordKeys();
    s4.pipe(0, "|ann|{\"to\":1}\n", PRODUCE + FIRST + fields);
    ConsumerRecord<byte[], byte[]> good = clients.stored(s4.topic).get(0);
    byte[] clear = "bob@key.example".getBytes(UTF_8);
    write(clear, good.value(), null);
    write(clear, null, null);
    write(changed(good.key()), null, null);
    write(new RecordKeyCipher(new byte[32]).hide(clear), null, null);
    s4.pipe(0, "|ann|-\n", PRODUCE + FIRST + fields);
    s4.configure("s4.order=ignore", "s4.plaintext=accept");

    Tool.Result stopped = s4.run(1, CONSUME + fields);
    assertThat(stopped.out()).isEqualTo("NO_HEADERS|ann|{\"to\":1}\n");
    assertThat(stopped.err()).contains("offset 1", "not-encrypted", "record key");
    Tool.Result skipped = s4.run(1, CONSUME + fields + " --skip-message-on-error");
    assertThat(skipped.out()).isEqualTo(stopped.out() + "NO_HEADERS|ann|-\n");
    assertThat(skipped.err())
        .containsSubsequence("not-encrypted", "not-authentic", "unknown-key", "be read: 4")
        .doesNotContain("bob", "--field");

    assertThat(findings(""))
        .hasToString(
            "{\"clearRecordKeys\":[1,2],\"damagedRecordKeys\":[3],\"foreignRecordKeys\":[4]}");
    assertThat(findings(" KEYLESS")).hasToString("{\"clearRecordKeys\":[1,2]}");
    assertThat(
            Stream.of(2, 3, 4)
                .map(offset -> s4.run(1, "inspect --json --offset " + offset).out())
                .collect(joining()))
        .containsSubsequence("not-encrypted", "not-authentic", "unknown-key");
  }

  @Test
  void aNamedHeaderThatIsPlainOrChangedIsABadRecord() throws Exception {
    s4.configure("s4.headers=email", "s4.order=ignore");
    s4.pipe(0, "email:a,email:-,email:b|k|v\n", PRODUCE + FIRST);
    ConsumerRecord<byte[], byte[]> good = clients.stored(s4.topic).get(0);
    byte[] plain = "bob@header.example".getBytes(UTF_8);
    byte[] sealed = good.headers().lastHeader("email").value();
    write(good.key(), good.value(), new RecordHeaders().add("email", plain));
    write(good.key(), null, new RecordHeaders().add("email", changed(sealed)));
    write(null, good.value(), new RecordHeaders().add("email", plain));
    write(null, null, new RecordHeaders().add("email", plain));

    Tool.Result read = s4.run(1, CONSUME + " --skip-message-on-error");
    assertThat(read.out()).isEqualTo("email:a,email:-,email:b|k|v\n");
    assertThat(read.err())
        .containsSubsequence("not-encrypted", "header email", "not-authentic", "be read: 4")
        .doesNotContain("bob", "--field");
    assertThat(findings("")).hasToString("{\"plainHeaders\":[1,3,4],\"forgedHeaders\":[2]}");
    assertThat(json(0, "inspect --offset 0").get("headers").findValuesAsText("outcome"))
        .containsExactly("ok", "null", "ok");
    assertThat(json(1, "inspect --offset 1").at("/headers/0/outcome").asText())
        .isEqualTo("not-encrypted");
    assertThat(s4.pipe(1, "email:a|-|-\n", PRODUCE).err()).contains("line 1", "misconfigured");
  }

  @Test
  void aGroupGivesUpAClearKeyButStaysAtAHeaderThatItMayHaveNamedByMistake() throws Exception {
    s4.hideRecordKeys();
    write(new byte[1], null, null);
    s4.pipe(0, "|k|first\nvia:web|-|-\n|k|last\n", PRODUCE + FIRST);
    String group = CONSUME + " --skip-message-on-error --group " + s4.topic;

    assertThat(s4.run(1, group + " --sealed-header via").out().lines())
        .containsExactly("NO_HEADERS|k|first", "NO_HEADERS|k|last");
    assertThat(s4.run(0, group).out().lines()).containsExactly("via:web|-|-", "NO_HEADERS|k|last");
  }

  @Test
  void aKeyThatOnlyAnUnnamedHeaderNeedsIsStillInUse() throws IOException {
    s4.pipe(0, "email:ann|k|-\n", PRODUCE + FIRST + EMAIL);
    s4.keys("activate", s4.keys("add"));

    assertThat(findings(" --forbid-key " + s4.keyId)).hasToString("{\"forbiddenKey\":[0]}");
    assertThat(s4.run(0, CONSUME).err()).contains("add --sealed-header email");
    s4.keys("remove", s4.keyId, "--yes");
    assertThat(findings("")).hasToString("{\"unknownKey\":[0]}");
  }

  @Test
  void textStaysTextAndAValueIsBoundToTheStoredKey() throws IOException {
    String secret = s4.hideRecordKeys();
    s4.configure("s4.bind=key", "s4.headers=email");
    s4.pipe(
        0, new String("email:é,größe:1|Zoë|süß\n".getBytes(UTF_8), ISO_8859_1), PRODUCE + FIRST);

    String printed = s4.run(0, ALL + " --print-headers --json").out();
    assertThat(new String(printed.getBytes(ISO_8859_1), UTF_8))
        .endsWith(
            "'key':'Zoë','value':'süß','headers':[{'name':'email','value':'é'},{'name':'größe','value':'1'}]}\n"
                .replace('\'', '"'));
    assertThat(json(0, "inspect --offset 0").get("recordKey"))
        .hasToString("{\"bytes\":44,\"secretId\":\"" + secret + "\",\"outcome\":\"ok\"}");

    s4.pipe(0, "|ann|v\n", PRODUCE + FIRST);
    String value = HexFormat.of().formatHex(clients.stored(s4.topic).get(1).value());
    s4.run(0, "inspect --record-key ann --hex " + value);
    s4.run(1, "inspect --record-key bob --hex " + value);
  }

  @Test
  void anOlderKeySendsNothingOfALineWithANamedHeader() throws IOException {
    Files.delete(s4.keyring);
    s4.keys("new", "--format", "2");

    assertThat(s4.pipe(1, CUSTOMERS, PRODUCE + EMAIL).err()).contains("--format 3", "stored: 0");
    assertThat(clients.stored(s4.topic)).isEmpty();
  }
}
