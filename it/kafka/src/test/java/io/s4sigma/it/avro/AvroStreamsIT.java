package io.s4sigma.it.avro;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.it.support.TopicReader;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The page's settings for Kafka Streams. */
class AvroStreamsIT {
  @Test
  void anApplicationReducesSpecificRecordsOfTwoSchemas(@TempDir Path state) throws Exception {
    AvroTopic input = new AvroTopic();
    String output = TestKafka.newTopic("avro-sums", 1);
    input.send(Map.of(), Payments.first(), Payments.second());
    StreamsBuilder builder = new StreamsBuilder();
    builder.<String, Payment>stream(input.name)
        .groupByKey()
        .reduce((sum, next) -> new Payment(next.getCard(), sum.getCents() + next.getCents(), "EUR"))
        .toStream()
        .to(output);
    Map<String, Object> settings = input.settings("Streams");
    settings.put(Vendor.CHOSEN.specificReader, "true");
    settings.put("application.id", output);
    settings.put("default.key.serde", Serdes.StringSerde.class);
    settings.put("state.dir", state.toString());
    settings.put("statestore.cache.max.bytes", 0);
    Map<String, Object> reader = input.settings("Consumer");
    reader.put(Vendor.CHOSEN.specificReader, "true");

    try (var streams = new KafkaStreams(builder.build(), new StreamsConfig(settings))) {
      streams.start();
      assertThat(TopicReader.read(output, 2, reader).get(1).value())
          .isEqualTo(new Payment(Payments.CARD, 300L, "EUR"));
    }
    assertThat(TestKafka.diskContains(output, Payments.CARD)).isFalse();
  }
}
