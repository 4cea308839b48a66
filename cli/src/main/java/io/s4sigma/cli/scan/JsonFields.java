package io.s4sigma.cli.scan;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.fields.encoding.JsonParsers;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.sealing.FieldDecryption;
import java.io.IOException;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The paths at which encrypted fields stand in a JSON value. A field's tag covers its path. */
public final class JsonFields {
  private static final JsonParsers JSON = new JsonParsers(StreamReadConstraints.defaults());

  /** Enough of a record to tell it from any other, in whole Base64 groups. */
  private static final int NAME_BYTES = 27;

  private static final int NAME_CHARS = NAME_BYTES / 3 * 4;

  private final Map<String, Set<String>> paths = new HashMap<>();

  /** How many more characters the paths may take. A field past that stays unverified. */
  private long room;

  private final Set<String> wholePaths = new LinkedHashSet<>();
  private boolean hasSchema;

  /** A value that is not JSON has no fields. */
  public JsonFields(byte[] value) {
    room = 16L * value.length;
    int from = Layout.prefixBytes(value);
    try (JsonParser parser = JSON.over(value, from, value.length)) {
      for (JsonToken token; (token = parser.nextToken()) != null; ) {
        hasSchema |=
            (token == JsonToken.VALUE_NULL || token == JsonToken.END_OBJECT)
                && parser.getParsingContext().getNestingDepth() == 1
                && "schema".equals(parser.currentName());
        String text = token == JsonToken.VALUE_STRING ? parser.getText() : "";
        if (text.startsWith(FieldDecryption.MAGIC) && text.length() > NAME_CHARS) {
          add(text.substring(0, NAME_CHARS), parser.getParsingContext());
        }
      }
    } catch (IOException notJson) {
      // The paths found up to here are still worth trying.
    }
  }

  /** Each tail of the path counts, since a converter may have put an envelope around the value. */
  private void add(String name, JsonStreamContext innermost) {
    Set<String> tails = paths.computeIfAbsent(name, unused -> new LinkedHashSet<>());
    String path = "";
    for (JsonStreamContext level = innermost;
        level != null && room > 0;
        level = level.getParent()) {
      if (level.inObject()) {
        path = FieldPath.spell(level.getCurrentName()) + (path.isEmpty() ? "" : "." + path);
        tails.add(path);
        room -= path.length() + NAME_CHARS;
      }
    }
    if (room > 0) {
      wholePaths.add(path);
    }
  }

  /** Each field's path once, as {@code s4.fields} would name it. */
  public List<String> paths() {
    return wholePaths.stream()
        .map(path -> hasSchema ? path.replaceFirst("^payload[.]", "") : path)
        .toList();
  }

  public Set<String> pathsOf(EmbeddedRecord record) {
    byte[] start = new byte[NAME_BYTES];
    System.arraycopy(record.bytes(), record.header().magicAt(), start, 0, NAME_BYTES);
    return paths.getOrDefault(Base64.getEncoder().encodeToString(start), Set.of());
  }
}
