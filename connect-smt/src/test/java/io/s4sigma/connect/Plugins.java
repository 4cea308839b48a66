package io.s4sigma.connect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.s4sigma.connect.internal.worker.TaskFailure;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Secret;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Configured plugins and records for tests. A setting is written as {@code name=value}. */
final class Plugins {
  static final String TOPIC = "orders";
  static final String SECRET = "4111-1111-1111-1111";
  static final String KEY = "AQIDBAUGBwgJCgsMDQ4PEBESExQVFhcYGRobHB0eHyA=";
  static final String WITH_DICTIONARY =
      "s4.keyring.path=src/test/resources/fixtures/fields-1/format-2/dictionary.keyring";
  static final String JSON = "s4.converter=org.apache.kafka.connect.json.JsonConverter";
  static final String AS_BYTES = "s4.encoding=bytes";
  static final String DEAD_LETTERS = "errors.deadletterqueue.topic.name=dead";
  static final String INLINE_SECRETS = "s4sigma.connect.inline.secrets";

  static {
    allowInlineSecrets(true);
  }

  private Plugins() {}

  static void allowInlineSecrets(boolean allow) {
    System.setProperty(INLINE_SECRETS, allow ? "allow" : "");
  }

  /** With {@link #KEY}, unless the lines name a key source. */
  static Map<String, String> settings(String... lines) {
    Map<String, String> settings = new HashMap<>();
    for (String line : lines) {
      int equals = line.indexOf('=');
      settings.put(line.substring(0, equals), line.substring(equals + 1));
    }
    if (settings.keySet().stream().noneMatch(name -> name.startsWith("s4.key"))) {
      settings.put("s4.key", KEY);
    }
    return settings;
  }

  static String keyring(String key) {
    String line = new KeyEntry(Secret.parse(key), true, List.of()).revealLine();
    return "s4-keyring 1\n" + line + "\nend\n";
  }

  static Transformation<SinkRecord> encrypt(String... lines) {
    Transformation<SinkRecord> transform = new S4Encrypt<>();
    transform.configure(settings(lines));
    return transform;
  }

  static Transformation<SinkRecord> decrypt(String... lines) {
    Transformation<SinkRecord> transform = new S4Decrypt<>();
    transform.configure(withDeadLetters(lines));
    return transform;
  }

  private static Map<String, Object> withDeadLetters(String... lines) {
    return Task.settings(
        Stream.concat(Stream.of(lines), Stream.of(DEAD_LETTERS)).toArray(String[]::new));
  }

  static S4Converter converter(String... lines) {
    S4Converter converter = new S4Converter();
    converter.configure(withDeadLetters(lines), false);
    return converter;
  }

  static SinkRecord record(Schema schema, Object value) {
    return new SinkRecord(TOPIC, 0, null, null, schema, value, 7, 5L, TimestampType.CREATE_TIME);
  }

  /** All that a worker would put into a dead letter's headers or the task's status. */
  static String refusal(ThrowingCallable call) {
    return trace(call, DataException.class, TaskFailure.class);
  }

  /** The same, of a refusal that errors.tolerance=all gets past. */
  static String tolerable(ThrowingCallable call) {
    return trace(call, DataException.class);
  }

  /** The same, of one that fails the task whatever its tolerance. */
  static String fatal(ThrowingCallable call) {
    return trace(call, TaskFailure.class);
  }

  private static String trace(ThrowingCallable call, Class<?>... types) {
    Throwable refused = catchThrowable(call);
    assertThat(refused).as("the refusal of the record").isInstanceOfAny(types);
    StringWriter trace = new StringWriter();
    refused.printStackTrace(new PrintWriter(trace));
    return trace.toString();
  }
}
