package io.s4sigma.it.flink;

import io.s4sigma.it.flink.Encrypted.Event;
import java.util.Map;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The job of docs/guides/flink.md. */
record Pipeline(String brokers, String input, String output, Map<String, String> settings) {
  void addTo(StreamExecutionEnvironment env, MapFunction<Event, Event> yourFunction) {
    KafkaSource<Event> source =
        KafkaSource.<Event>builder()
            .setBootstrapServers(brokers)
            .setTopics(input)
            .setDeserializer(new Encrypted.Reader(settings))
            .build();
    KafkaSink<Event> sink =
        KafkaSink.<Event>builder()
            .setBootstrapServers(brokers)
            .setRecordSerializer(new Encrypted.Writer(output, settings))
            .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
            .setTransactionalIdPrefix(output)
            // The most that brokers allow by default.
            .setProperty("transaction.timeout.ms", "900000")
            .build();
    env.fromSource(source, WatermarkStrategy.noWatermarks(), input).map(yourFunction).sinkTo(sink);
  }
}
