package io.s4sigma.spring.internal.setup;

import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.RateLimit;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the headers in {@code s4.headers} off what Kafka Streams writes, since it can neither open
 * nor seal them. One that it passes on is bound to its input, so no reader would take the output.
 * One that the topology adds would be in the clear.
 */
public final class StreamsHeaders implements ProducerInterceptor<byte[], byte[]> {
  private static final Logger log = LoggerFactory.getLogger(StreamsHeaders.class);
  private static final String PRODUCER = "producer.";
  private static final String INTERCEPTORS = "interceptor.classes";
  private static final String OF_A_DEAD_LETTER = "__streams.errors.exception";

  private final RateLimit lines = new RateLimit(1, Duration.ofMinutes(10));
  private volatile Settings settings = Settings.parseBesideFields(Map.of());

  /** Moves the setting, which Streams refuses, to its producers. It may be called again. */
  static void install(Properties streams) {
    Object names = streams.remove(Definitions.HEADERS);
    if (names == null) {
      return;
    }
    streams.putIfAbsent(PRODUCER + Definitions.HEADERS, names);
    Object own =
        streams.getOrDefault(PRODUCER + INTERCEPTORS, streams.getOrDefault(INTERCEPTORS, ""));
    Set<String> all = new LinkedHashSet<>(ClientSettings.interceptors(Map.of(INTERCEPTORS, own)));
    all.remove(StreamsHeaders.class.getName());
    all.add(StreamsHeaders.class.getName());
    streams.put(PRODUCER + INTERCEPTORS, String.join(",", all));
  }

  @Override
  public void configure(Map<String, ?> producer) {
    settings = Settings.parseBesideFields(producer);
  }

  @Override
  public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
    Headers headers = record.headers();
    for (String name : settings.headers()) {
      if (!mayStay(record, name)) {
        headers.remove(name);
        if (lines.allows()) {
          log.warn(
              "Kafka Streams cannot seal the header {}, so its records for {} go without it.",
              name,
              record.topic());
        }
      }
    }
    return record;
  }

  private boolean mayStay(ProducerRecord<byte[], byte[]> record, String name) {
    for (var header : record.headers().headers(name)) {
      byte[] value = header.value();
      if (value != null
          && !(NamedHeaders.looksSealed(value)
              ? record.headers().lastHeader(OF_A_DEAD_LETTER) != null
              : settings.isPlain(record.topic()))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void onAcknowledgement(@Nullable RecordMetadata metadata, @Nullable Exception failure) {}

  @Override
  public void close() {}
}
