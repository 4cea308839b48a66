package io.s4sigma.it.faults;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.numbered;
import static io.s4sigma.it.support.Sending.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.format.Layout;
import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.LogCapture;
import io.s4sigma.it.support.Reading;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4LookBack;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One broker of its own, with SASL and ACLs. */
class SecuredBrokerIT {
  @AutoClose
  static final EmbeddedKafka kafka =
      EmbeddedKafka.builder()
          .user("writer")
          .user("reader")
          // A lone node that restarts waits this long for its former self.
          .setting("broker.session.timeout.ms", "4000")
          .start();

  @AutoClose final Clients clients = new Clients(kafka.clientSettings());

  private static void allow(String user, AclOperation operation, String topic) {
    var binding =
        new AclBinding(
            new ResourcePattern(ResourceType.TOPIC, topic, PatternType.LITERAL),
            new AccessControlEntry("User:" + user, "*", operation, AclPermissionType.ALLOW));
    result(kafka.admin().createAcls(List.of(binding)).all());
    patiently()
        .until(() -> !result(kafka.admin().describeAcls(binding.toFilter()).values()).isEmpty());
  }

  private static Object login(String user) {
    return kafka.clientSettings(user).get("sasl.jaas.config");
  }

  @ParameterizedTest(name = "interval {0}")
  @ValueSource(ints = {1, 0})
  void aProducerNeedsOnlyToWriteAndALookBackOnlyToRead(int interval) {
    String topic = TestKafka.uniqueName("secured");
    kafka.createTopic(topic, 1);
    allow("writer", AclOperation.WRITE, topic);
    allow("reader", AclOperation.READ, topic);
    Producer<String, String> producer =
        clients.producer("s4.sync.interval", interval, "sasl.jaas.config", login("writer"));
    producer.partitionsFor(topic);
    List<String> values = numbered("v", 20);
    Sending.keyed(producer, topic, values);

    assertThat(clients.headers(topic)).allMatch(header -> header.has(Layout.ORDERED));
    var settings = clients.consumerSettings("sasl.jaas.config", login("reader"));
    var deserializer = new S4Deserializer<>(new StringDeserializer(), settings);
    try (var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), deserializer);
        var lookBack = new S4LookBack(consumer, deserializer, settings)) {
      Reading.assign(consumer, topic).seek(new TopicPartition(topic, 0), 10);
      lookBack.synchronize(consumer.assignment());
      assertThat(Reading.toEnd(consumer).values()).isEqualTo(values.subList(10, 20));
    }
    assertThatThrownBy(
            () -> Sending.keyed(producer, TestKafka.uniqueName("forbidden"), List.of("v")))
        .hasRootCauseInstanceOf(TopicAuthorizationException.class);
  }

  @Test
  void aLookBackThatIsDeniedWarnsAndLeavesTheRecordsUnsynchronized() {
    String topic = TestKafka.uniqueName("denied");
    kafka.createTopic(topic, 1);
    Sending.values(clients.producer("s4.sync.interval", 0), topic, numbered("v", 10));
    var settings = clients.consumerSettings();
    var denied = clients.consumerSettings("sasl.jaas.config", login("reader"));
    var values = new S4Deserializer<>(new StringDeserializer(), settings);
    try (var log = LogCapture.warnings();
        var consumer = new KafkaConsumer<>(settings, new StringDeserializer(), values);
        var lookBack = new S4LookBack(consumer, values, denied)) {
      Reading.assign(consumer, topic).seek(new TopicPartition(topic, 0), 5);
      lookBack.synchronize(consumer.assignment());

      assertThat(log.lines()).singleElement().asString().contains("Cannot look back");
      assertThat(Reading.pastFailures(consumer).failures()).containsOnlyKeys(5L, 6L);
    }
  }

  @Test
  @Tag("slow")
  void aRestartUnderLoadLosesNothing() {
    List<Traffic> both = BothModes.on(kafka, clients, Map.of());
    both.forEach(traffic -> traffic.start(4));
    kafka.restartNode(0);

    both.forEach(Traffic::flow);
    both.forEach(Traffic::finish);
  }
}
