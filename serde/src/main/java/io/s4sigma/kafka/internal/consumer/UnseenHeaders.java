package io.s4sigma.kafka.internal.consumer;

import io.s4sigma.core.headers.NamedHeaders;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.RateLimit;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Kafka shows a record with neither a key nor a value to no deserializer. No writer of ours gives
 * such a record a named header, so one that has it is forged. An interceptor cannot refuse a
 * record, but it can take the header off.
 */
public final class UnseenHeaders {
  private static final Logger log = LoggerFactory.getLogger(UnseenHeaders.class);

  private final Settings settings;
  private final RateLimit lines = new RateLimit(1, Duration.ofSeconds(30));

  private UnseenHeaders(Settings settings) {
    this.settings = settings;
  }

  /** Null if the consumer names no headers. */
  public static @Nullable UnseenHeaders of(Map<String, ?> consumer) {
    return Settings.headersIn(consumer).isEmpty()
        ? null
        : new UnseenHeaders(Settings.parseBesideFields(consumer));
  }

  public void strip(ConsumerRecords<?, ?> records) {
    for (ConsumerRecord<?, ?> record : records) {
      if (record.serializedKeySize() < 0
          && record.serializedValueSize() < 0
          && !settings.acceptsPlaintext(record.topic())
          && NamedHeaders.strip(record.headers(), settings)
          && lines.allows()) {
        log.warn(
            "The record of {}-{} at offset {} has neither a key nor a value, so its headers cannot be"
                + " verified. Those in s4.headers were taken off.",
            record.topic(),
            record.partition(),
            record.offset());
      }
    }
  }
}
