package io.s4sigma.fields;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Configured serdes for tests. A setting is written as {@code name=value}. */
final class Fields {
  static final String TOPIC = "orders";
  static final String SECRET = "4111-1111";
  static final String KEY = "S4K2-AQIDBAUGBwgJCgsMDQ4PEBESExQVFhcYGRobHB0eHyA=";
  static final String ALLOW = "s4.fields.absent=allow";

  private Fields() {}

  static Map<String, Object> settings(String... lines) {
    Map<String, Object> settings = new HashMap<>(Map.of("s4.key", KEY));
    for (String line : lines) {
      int equals = line.indexOf('=');
      settings.put(line.substring(0, equals), line.substring(equals + 1));
    }
    return settings;
  }

  static <T> Serde<T> around(Serde<T> wrapped, String... lines) {
    return new S4FieldSerde<>(wrapped, settings(lines));
  }

  static Serde<String> text(String... lines) {
    return around(Serdes.String(), lines);
  }

  static String seal(Serde<String> serde, String json) {
    return new String(serde.serializer().serialize(TOPIC, json), UTF_8);
  }

  static String open(Serde<String> serde, String stored) {
    return serde.deserializer().deserialize(TOPIC, stored.getBytes(UTF_8));
  }

  static <T> T roundTrip(Serde<T> serde, T value) {
    return serde.deserializer().deserialize(TOPIC, serde.serializer().serialize(TOPIC, value));
  }

  /** What Streams hashes in a foreign-key join. */
  static <T> byte[] joinDigest(Serde<T> serde, T value) {
    return serde.serializer().serialize("app-join-subscription-registration-topic-vh", value);
  }

  /** With {@code #} for each encrypted field. */
  static String masked(String stored) {
    return stored.replaceAll("\"9VM0[A-Za-z0-9+/=]+\"", "#");
  }

  /** JSON, written with single quotes. */
  static String json(String text) {
    return text.replace('\'', '"');
  }

  /** The message of a refusal, after checking that nothing in its trace has the secret. */
  static String refusal(Reason reason, ThrowingCallable call) {
    S4SerializationException refused = catchThrowableOfType(S4SerializationException.class, call);
    assertThat(refused).as("a refusal").isNotNull();
    StringWriter trace = new StringWriter();
    refused.printStackTrace(new PrintWriter(trace));
    assertThat(trace.toString()).doesNotContain(SECRET.substring(0, 4));
    assertThat(refused.reason()).as(refused.getMessage()).isEqualTo(reason);
    return refused.getMessage();
  }
}
