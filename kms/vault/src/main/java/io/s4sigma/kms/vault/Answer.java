package io.s4sigma.kms.vault;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A response. Its text may echo a secret, so it is searched for phrases and never shown. */
final class Answer {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Pattern USED = Pattern.compile("/(errors|warnings)/\\d+|/(auth|data)/\\w+");

  private final int status;
  private final Map<String, String> values;

  private Answer(int status, Map<String, String> values) {
    this.status = status;
    this.values = values;
  }

  /** A body that is not JSON, such as a proxy's page, gives an answer without values. */
  static Answer parse(int status, byte[] body) {
    Map<String, String> values = new HashMap<>();
    try (JsonParser json = JSON.createParser(body)) {
      for (JsonToken token; (token = json.nextToken()) != null; ) {
        if (token.isScalarValue()
            && token != JsonToken.VALUE_NULL
            && isTwoDeep(json.getParsingContext())) {
          String pointer = json.getParsingContext().pathAsPointer().toString();
          if (USED.matcher(pointer).matches()) {
            values.put(pointer, json.getText());
          }
        }
      }
    } catch (IOException notJson) {
      values.clear();
    }
    return new Answer(status, values);
  }

  /** Without getNestingDepth, since an application may bring a jackson-core before 2.15. */
  private static boolean isTwoDeep(JsonStreamContext at) {
    return !at.inRoot() && !at.getParent().inRoot() && at.getParent().getParent().inRoot();
  }

  int status() {
    return status;
  }

  /** The value at a JSON pointer under {@code /data} or {@code /auth}. */
  @Nullable String text(String pointer) {
    return values.get(pointer);
  }

  /** Whether it has this status, and one of the phrases in Vault's list of errors. */
  boolean isError(int expected, String... phrases) {
    return status == expected && mentions("/errors/", phrases);
  }

  /** Vault says the same for a missing right and for a token that has ended. */
  boolean isDenied() {
    return isError(403, "permission denied");
  }

  boolean warnsOf(String phrase) {
    return mentions("/warnings/", phrase);
  }

  private boolean mentions(String list, String... phrases) {
    return values.entrySet().stream()
        .filter(value -> value.getKey().startsWith(list))
        .map(value -> value.getValue().toLowerCase(Locale.ROOT))
        .anyMatch(text -> Arrays.stream(phrases).anyMatch(text::contains));
  }
}
