package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@Timeout(200)
class DeadBrokerIT {
  @Test
  void aCopyThatStopsAtTheEndGivesUpAndSoDoesVerify(@TempDir Path folder) {
    try (EmbeddedKafka kafka = EmbeddedKafka.start()) {
      kafka.createTopic("in", 1);
      kafka.createTopic("out", 1);
      Map<String, Object> settings = new HashMap<>(kafka.clientSettings());
      settings.put("transactional.id", "open");
      Producer<byte[], byte[]> producer = Log.producerOn(settings);
      // An open transaction keeps the copy from its end until the broker is gone.
      producer.initTransactions();
      producer.beginTransaction();
      Log.send(producer, List.of(new ProducerRecord<>("in", Log.bytes("v"))));
      producer.close(Duration.ZERO);
      App app = new App(folder, kafka.clientSettings()).set("default.api.timeout.ms", "4000");
      Path ready = folder.resolve("ready");
      var run =
          CompletableFuture.supplyAsync(
              () -> app.toTheEnd("encrypt", "in", "out", "--ready-file=" + ready));
      Log.soon().until(() -> Files.exists(ready) || run.isDone());
      assertThat(run).isNotDone();

      kafka.stopNode(0);

      run.join().failed(3, "did not answer", "failed: 0 copied");
      app.toTheEnd("encrypt", "in", "out").failed(3, "did not answer");
      app.verify("in", "out").failed(3, "did not answer");
    }
  }
}
