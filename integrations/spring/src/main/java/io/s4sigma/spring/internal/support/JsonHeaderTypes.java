package io.s4sigma.spring.internal.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Reads the header in which Spring's header mapper lists the classes of a Message's headers. */
public final class JsonHeaderTypes {
  private static final String NAME = "spring_json_header_types";

  private JsonHeaderTypes() {}

  /** The name of a header's class, or null if it was given as bytes. */
  public static @Nullable String of(String header, Headers headers) {
    Header types = headers.lastHeader(NAME);
    if (types == null || types.value() == null) {
      return null;
    }
    Matcher entry =
        Pattern.compile("\"" + Pattern.quote(header) + "\"\\s*:\\s*\"([^\"]*)\"")
            .matcher(new String(types.value(), UTF_8));
    return entry.find() ? entry.group(1) : null;
  }
}
