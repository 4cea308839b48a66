package io.s4sigma.it.serde;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.Sending;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4Serializer;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.metrics.Monitorable;
import org.apache.kafka.common.metrics.PluginMetrics;
import org.apache.kafka.common.metrics.Sensor;
import org.apache.kafka.common.metrics.stats.CumulativeCount;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A wrapped serde fares in a client as it does alone. */
class WrappedSerdeIT {
  private static final MBeanServer JMX = ManagementFactory.getPlatformMBeanServer();

  @AutoClose final Clients clients = new Clients();
  final String topic = TestKafka.newTopic("wrapped", 1);

  public static final class Metered extends StringSerializer implements Monitorable {
    private Sensor calls;

    @Override
    public void withPluginMetrics(PluginMetrics metrics) {
      calls = metrics.addSensor("calls");
      calls.add(metrics.metricName("calls", "", new LinkedHashMap<>()), new CumulativeCount());
    }

    @Override
    public byte[] serialize(String topic, String data) {
      calls.record();
      if (data.startsWith("late")) {
        throw new TimeoutException(data);
      }
      if (data.startsWith("bad")) {
        throw new IllegalArgumentException(data);
      }
      return super.serialize(topic, data);
    }
  }

  private static Set<ObjectName> beans() throws JMException {
    return JMX.queryNames(new ObjectName("kafka.producer:type=plugins,class=Metered,*"), null);
  }

  private Set<ObjectName> beansAfterTwoRecords(Producer<String, String> producer)
      throws JMException {
    try (producer) {
      Sending.values(producer, topic, List.of("a", "b"));
      assertThat(beans()).hasSize(1);
      assertThat(JMX.getAttribute(beans().iterator().next(), "calls")).isEqualTo(2.0);
      return beans();
    }
  }

  @Test
  void itsMetricsHaveTheNameThatTheyHaveAloneAndGoWithTheClient() throws JMException {
    Set<ObjectName> alone =
        beansAfterTwoRecords(
            clients.plainProducer("value.serializer", Metered.class, "client.id", topic));

    assertThat(
            beansAfterTwoRecords(
                new KafkaProducer<>(
                    clients.producerSettings("s4.serializer", Metered.class, "client.id", topic))))
        .isEqualTo(alone);
    assertThat(beans()).isEmpty();
  }

  @Test
  void anInstanceGetsMetricsBeforeItsFirstRecord() throws JMException {
    var settings = clients.producerSettings();
    beansAfterTwoRecords(
        new KafkaProducer<>(settings, null, new S4Serializer<>(new Metered(), settings)));

    assertThat(beans()).isEmpty();
  }

  @Test
  void itsTimeoutGoesToTheCallbackWithoutTheValueAndOtherFailuresAreThrown() {
    Producer<String, String> producer = clients.producer("s4.serializer", Metered.class);
    List<Exception> told = new ArrayList<>();

    var future = producer.send(new ProducerRecord<>(topic, "late 4111"), (at, e) -> told.add(e));

    assertThatThrownBy(future::get).hasCauseExactlyInstanceOf(TimeoutException.class);
    assertThat(told).singleElement().isInstanceOf(TimeoutException.class);
    assertThat(told.get(0)).hasMessageNotContaining("4111");
    assertThatThrownBy(() -> Sending.values(producer, topic, List.of("bad")))
        .isInstanceOf(S4SerializationException.class);
    assertThat(clients.keyring.total("failures-wrapped-serde")).isEqualTo(2);
    assertThat(clients.stored(topic)).isEmpty();
  }
}
