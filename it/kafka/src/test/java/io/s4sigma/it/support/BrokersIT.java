package io.s4sigma.it.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.s4sigma.local.broker.EmbeddedKafka;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ClusterAuthorizationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Other tests rest on these abilities of the brokers. */
class BrokersIT {
  private static KafkaProducer<String, String> producer(Map<String, Object> settings) {
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }

  @Test
  void theDiskScanSeesThroughCompression() throws Exception {
    String topic = TestKafka.newTopic("scan", 1);
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.put("compression.type", "gzip");
    try (var producer = producer(settings)) {
      producer.send(new ProducerRecord<>(topic, "marker".repeat(50))).get();
    }
    assertThat(TestKafka.diskContains(topic, "marker".repeat(50))).isTrue();
    assertThat(TestKafka.diskContains(topic, "absent")).isFalse();
    assertThatThrownBy(() -> TestKafka.diskContains("no-such-topic", "marker"))
        .hasMessageContaining("no log files");
  }

  @Test
  @Tag("slow")
  void oneNodeServesTransactionsAndShareGroups() throws Exception {
    String topic = TestKafka.newTopic("share", 1);
    Map<String, Object> settings = TestKafka.clientSettings();
    settings.put("transactional.id", topic);
    try (var producer = producer(settings)) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topic, "value")).get();
      producer.commitTransaction();
    }
    var earliest = new ConfigEntry("share.auto.offset.reset", "earliest");
    TestKafka.admin()
        .incrementalAlterConfigs(
            Map.of(
                new ConfigResource(ConfigResource.Type.GROUP, topic),
                List.of(new AlterConfigOp(earliest, AlterConfigOp.OpType.SET))))
        .all()
        .get();
    settings = TestKafka.clientSettings();
    settings.put("group.id", topic);
    try (var consumer =
        new KafkaShareConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.subscribe(List.of(topic));
      await()
          .atMost(Duration.ofMinutes(2))
          .pollInSameThread()
          .until(() -> consumer.poll(Duration.ofSeconds(1)).count() == 1);
    }
  }

  @Test
  @Tag("slow")
  void threeNodesCheckRightsAndOutliveTheRestartOfOne() throws Exception {
    EmbeddedKafka kafka = EmbeddedKafka.builder().nodes(3).user("nobody").start();
    try (kafka;
        var allowed = producer(kafka.clientSettings());
        var denied = producer(kafka.clientSettings("nobody"))) {
      kafka.createTopic("t", 1);
      var record = new ProducerRecord<String, String>("t", "value");
      assertThatThrownBy(() -> denied.send(record).get())
          .rootCause()
          .isInstanceOfAny(TopicAuthorizationException.class, ClusterAuthorizationException.class);
      kafka.stopNode(0);
      assertThat(allowed.send(record).get().offset()).isZero();
      kafka.startNode(0);
      assertThat(allowed.send(record).get().offset()).isOne();
    }
    assertThat(kafka.logDirectories()).allSatisfy(folder -> assertThat(folder).doesNotExist());
  }

  /** Kafka's own shutdown would wait five minutes for a majority. */
  @Test
  @Tag("slow")
  @Timeout(240)
  void aClusterThatHasLostItsMajorityStillCloses() {
    Path logs;
    try (EmbeddedKafka kafka = EmbeddedKafka.builder().nodes(3).start()) {
      logs = kafka.logDirectories().get(0);
      kafka.stopNode(2);
      kafka.stopNode(1);
    }
    assertThat(logs).doesNotExist();
  }
}
