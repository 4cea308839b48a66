package io.s4sigma.it.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keys.KeyringFile;
import io.s4sigma.it.support.TestKafka;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What consume makes of transactions, on a session in stream mode. */
class TransactionsIT extends ToolCase {
  @AutoClose private Producer<byte[], byte[]> producer;
  private SessionWriter session;

  @BeforeEach
  void startSession() {
    var key = KeyringParser.parse(KeyringFile.read(s4.keyring)).entries().get(0).key();
    session = SessionWriter.ordered(key, 0);
    producer = rawProducer(Map.of("transactional.id", s4.topic));
    producer.initTransactions();
  }

  private void begin(String value) throws Exception {
    producer.beginTransaction();
    producer
        .send(new ProducerRecord<>(s4.topic, 0, null, session.seal(value.getBytes(UTF_8))))
        .get();
  }

  @Test
  void anAbortedRecordIsLeftOutAndThoseThatLinkToItAreRead() throws Exception {
    begin("aborted");
    producer.abortTransaction();
    begin("committed");
    producer.commitTransaction();
    assertThat(s4.run(0, ALL).out()).isEqualTo("committed\n");

    s4.configure("isolation.level=read_uncommitted");
    Tool.Result asked = s4.run(0, ALL);
    assertThat(asked.out()).isEqualTo("aborted\ncommitted\n");
    assertThat(asked.err()).contains("prints aborted records");
  }

  @Test
  @Tag("slow")
  void theEndLiesBehindAnOpenTransaction() throws Exception {
    s4.pipe(0, "before\n", "produce --partition 0");
    begin("open");
    s4.pipe(0, "behind\n", "produce --partition 0");
    s4.configure("default.api.timeout.ms=3000");
    for (String stop : new String[] {"--to-end", "--timeout-ms 100"}) {
      Tool.Result held = s4.run(3, "consume --from-beginning " + stop);
      assertThat(held.out()).isEqualTo("before\n");
      assertThat(held.err()).contains("an open transaction holds back the records from offset 1");
    }

    s4.configure();
    s4.atFirstOutput(producer::commitTransaction);
    assertThat(s4.run(0, ALL).out()).isEqualTo("before\nopen\nbehind\n");
  }

  @Test
  @Tag("slow")
  void aBusyPartitionDoesNotHideThatAnotherIsHeldBack() throws Exception {
    begin("open");
    s4.configure("default.api.timeout.ms=5000");
    var run = CompletableFuture.supplyAsync(() -> s4.run(3, ALL));
    while (!run.isDone()) {
      s4.pipe(0, "new\n", "produce --partition 1");
    }
    assertThat(run.get().err()).contains("an open transaction holds back");
  }

  @Test
  @Tag("slow")
  void aGroupIsCommittedPastAnAbortedEnd() throws Exception {
    begin("aborted");
    producer.abortTransaction();
    s4.pipe(0, "last\n", "produce --partition 1");
    assertThat(s4.run(0, ALL + " --group " + s4.topic).out()).isEqualTo("last\n");
    var committed =
        TestKafka.admin().listConsumerGroupOffsets(s4.topic).partitionsToOffsetAndMetadata().get();
    assertThat(committed.values()).hasSize(2).allMatch(position -> position.offset() > 0);
  }
}
