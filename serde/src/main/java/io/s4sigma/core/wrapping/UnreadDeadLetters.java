package io.s4sigma.core.wrapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.core.support.Callers;
import java.util.Arrays;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Spring publishes a value that could not be read as the bytes that the broker sent. Those may be
 * forged, and encrypting them would make them authentic.
 */
public final class UnreadDeadLetters {
  public static final String REFUSAL =
      "This dead letter could not be read and may be forged, so encrypting it would vouch for it."
          + " Add s4sigma-spring-boot-starter, or import S4KafkaConfiguration, which publish such"
          + " records as they were received. See docs/guides/spring.md.";

  private static final byte[] UNREAD =
      "org.springframework.kafka.support.serializer.DeserializationException".getBytes(UTF_8);

  private UnreadDeadLetters() {}

  /** The header alone is not enough: whoever reads the dead letter later may pass it on. */
  public static boolean isOne(@Nullable Headers headers, Object value) {
    if (headers == null || !(value instanceof byte[])) {
      return false;
    }
    return (saysUnread(headers.lastHeader("kafka_dlt-exception-fqcn"))
            || saysUnread(headers.lastHeader("kafka_exception-fqcn"))) // Of @RetryableTopic.
        && Callers.SPRING_DEAD_LETTER_RECOVERER.isCalling();
  }

  private static boolean saysUnread(@Nullable Header failure) {
    return failure != null && Arrays.equals(failure.value(), UNREAD);
  }
}
