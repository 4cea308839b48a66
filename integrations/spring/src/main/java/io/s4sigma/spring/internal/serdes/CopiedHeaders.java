package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Set;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/**
 * Keeps a header that was opened from going out in the clear because all were copied. A header
 * mapper makes new objects, so the serde cannot tell such a copy from the application's own header.
 */
final class CopiedHeaders {
  private CopiedHeaders() {}

  /** Call it while the headers still have {@link Received}, or its copy. */
  static void check(String topic, Headers headers, Settings writer) {
    Set<String> inReply = ReplyRules.openedHeaders();
    Set<String> passedOn = Received.openedHeadersIn(headers);
    if (inReply.isEmpty() && passedOn.isEmpty()) {
      return;
    }
    for (Header header : headers) {
      String name = header.key();
      if ((inReply.contains(name) || passedOn.contains(name))
          && header.value() != null
          && (writer.isPlain(topic) || !writer.headers().contains(name))) {
        throw refusal(topic, name, writer);
      }
    }
  }

  private static S4SerializationException refusal(String topic, String name, Settings writer) {
    return Failures.of(
        Reason.MISCONFIGURED,
        topic,
        "The header %s was sealed in the record that it is copied from, and %s. Leave it out of the copy. To send it in the clear, put it into a new record, and send that with a template."
            .formatted(
                name,
                writer.isPlain(topic)
                    ? "this topic is plain"
                    : "this producer's s4.headers lacks it"));
  }
}
