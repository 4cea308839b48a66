package io.s4sigma.it.kms;

import static io.s4sigma.it.support.Reading.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.recordkeys.RecordKeyCipher;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.KeysTool;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4KeyDeserializer;
import io.s4sigma.kafka.S4KeySerializer;
import io.s4sigma.kafka.testkms.MemoryKms;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Running clients follow a locked keyring of version 3, and so does a team with an export. */
class LockedRotationIT {
  private static final String PERSON = "ada@example.com";

  @AutoClose final Clients clients = new Clients();
  @TempDir Path folder;

  private final MemoryKms.Key kms = MemoryKms.newKey();
  private final String topic = TestKafka.newTopic("locked", 3);
  private final List<String> sent = new ArrayList<>();

  @Test
  void aRotationToFormat3LosesNothingAndMovesNoHiddenRecordKey() {
    Path file = folder.resolve("s4.keyring");
    KeysTool.run("new", file, "--topics", topic, "--format", 2, "--kms", kms);
    KeysTool.run("hide-record-keys", file, "--topics", topic, "--yes", "--kms", kms);
    Producer<String, String> producer =
        clients.producer(
            "s4.keyring.path", file.toString(),
            "s4.kms.keys", kms.uri,
            "key.serializer", S4KeySerializer.class,
            "s4.record.key.serializer", StringSerializer.class);
    var consumer = clients.consumer(topic, reader(file, kms));
    sendUntil(Format.V2, producer);
    var read = new ArrayList<>(Reading.toEnd(consumer).records());

    KeysTool.run(
        "activate", file, KeysTool.run("add", file, "--format", 3, "--kms", kms), "--kms", kms);
    sendUntil(Format.V3, producer);
    read.addAll(Reading.toEnd(consumer).records());

    assertThat(file).content().startsWith("s4-locked-keyring 2\n");
    assertThat(read).map(ConsumerRecord::value).isEqualTo(sent);
    assertThat(read).map(ConsumerRecord::key).containsOnly(PERSON);
    var stored = clients.stored(topic);
    assertThat(stored).allMatch(record -> RecordKeyCipher.looksHidden(record.key()));
    assertThat(
            stored.stream().map(r -> r.partition() + HexFormat.of().formatHex(r.key())).distinct())
        .hasSize(1);

    MemoryKms.Key team = MemoryKms.newKey();
    Path copy = folder.resolve("team.keyring");
    KeysTool.run("export", file, copy, "--topic", topic, "--kms", kms, "--to-kms", team);
    assertThat(Reading.toEnd(clients.consumer(topic, reader(copy, team))).records())
        .map(record -> record.key() + record.value())
        .isEqualTo(sent.stream().map(value -> PERSON + value).toList());
  }

  private static Object[] reader(Path keyring, MemoryKms.Key key) {
    return new Object[] {
      "s4.keyring.path", keyring.toString(),
      "s4.kms.keys", key.uri,
      "key.deserializer", S4KeyDeserializer.class,
      "s4.record.key.deserializer", StringDeserializer.class
    };
  }

  private void sendUntil(Format format, Producer<String, String> producer) {
    patiently()
        .pollInSameThread()
        .until(
            () -> {
              String value = "value " + sent.size();
              Sending.all(producer, List.of(new ProducerRecord<>(topic, PERSON, value)));
              sent.add(value);
              List<Header> headers = clients.headers(topic);
              return headers.get(headers.size() - 1).format() == format;
            });
  }
}
