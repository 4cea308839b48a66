package io.s4sigma.fields.internal.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.search.Search;
import io.s4sigma.fields.search.Searchable;
import java.io.IOException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Searches JSON text. Numbers and booleans are found as they are spelt.
 *
 * @param payload where paths start, which is worked out only for a search that runs
 */
record JsonSearch(JsonText document, Supplier<JsonText> payload) implements Searchable {
  @Override
  public boolean mayHold(String word) {
    String text = new String(document.bytes, ISO_8859_1);
    return text.contains(word) || text.contains("\\u00");
  }

  @Override
  public void run(Search search) {
    var unused =
        payload
            .get()
            .read(
                parser -> {
                  visit(parser, search, 0);
                  return parser;
                });
  }

  private static void visit(JsonParser parser, @Nullable Search search, int depth)
      throws IOException {
    JsonToken token = parser.currentToken();
    if (search == null || depth > FieldPath.MAX_DEPTH) {
      parser.skipChildren();
    } else if (token == JsonToken.START_OBJECT) {
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        Search inner = search.inside(parser.currentName());
        parser.nextToken();
        visit(parser, inner, depth + 1);
      }
    } else if (token == JsonToken.START_ARRAY) {
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        visit(parser, search, depth + 1);
      }
    } else if (token != JsonToken.VALUE_NULL) {
      search.found(parser.getText());
    }
  }
}
