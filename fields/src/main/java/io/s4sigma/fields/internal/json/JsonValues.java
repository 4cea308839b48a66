package io.s4sigma.fields.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.s4sigma.fields.encoding.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Reads JSON into schemaless values: maps, lists, strings, booleans and exact numbers. */
final class JsonValues {
  private JsonValues() {}

  /** Reads from the parser's token to the value's last, through at most so many levels. */
  static @Nullable Object read(JsonParser parser, int levels) throws IOException {
    JsonToken token = parser.currentToken();
    if (token.isStructStart() && levels == 0) {
      throw Limits.tooDeep();
    }
    return switch (token) {
      case START_OBJECT -> object(parser, levels - 1);
      case START_ARRAY -> array(parser, levels - 1);
      case VALUE_STRING -> parser.getText();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> number(parser);
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NULL -> null;
      default -> throw new IOException();
    };
  }

  private static Object number(JsonParser parser) throws IOException {
    if (parser.getTextLength() > JsonNumbers.MAX_LENGTH) {
      throw JsonNumbers.tooLong();
    }
    return JsonNumbers.parse(parser.getText());
  }

  private static Map<String, @Nullable Object> object(JsonParser parser, int levels)
      throws IOException {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      String name = parser.currentName();
      if (members.containsKey(name)) {
        throw twice();
      }
      parser.nextToken();
      members.put(name, read(parser, levels));
    }
    return members;
  }

  private static List<@Nullable Object> array(JsonParser parser, int levels) throws IOException {
    List<@Nullable Object> elements = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      elements.add(read(parser, levels));
    }
    return elements;
  }

  static DataException twice() {
    return new DataException(
        "A name occurs twice in one JSON object, and readers differ on which counts. Write it once.");
  }
}
