package io.s4sigma.fields.internal.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Overlong forms, surrogates and numbers past U+10FFFF, which only look like UTF-8. Some versions
 * of Jackson pass them and others do not, and release 0.2.0 stored what its Jackson passed.
 */
final class LaxUtf8 {
  private static final Pattern FORMS =
      Pattern.compile(
          "[\\xC0\\xC1][\\x80-\\xBF]"
              + "|(?:\\xE0[\\x80-\\x9F]|\\xED[\\xA0-\\xBF])[\\x80-\\xBF]"
              + "|(?:\\xF0[\\x80-\\x8F]|\\xF4[\\x90-\\xBF]|[\\xF5-\\xF7][\\x80-\\xBF])[\\x80-\\xBF]{2}");

  private LaxUtf8() {}

  /**
   * A copy in which every Jackson can pass over the strings, at the same offsets. Names stay: the
   * application's parser may take one for that of a named field, and then ours must too.
   */
  static byte[] masked(byte[] json, int from) {
    byte[] masked = json.clone();
    Matcher form = FORMS.matcher(new String(json, ISO_8859_1)).region(from, json.length);
    int quote = -1;
    boolean name = false;
    while (form.find()) {
      if (form.start() > quote) {
        quote = closingQuote(json, form.end());
        int next = JsonText.afterSpace(json, quote + 1);
        name = next < json.length && json[next] == ':';
      }
      if (!name) {
        Arrays.fill(masked, form.start(), form.end(), (byte) '?');
      }
    }
    return masked;
  }

  private static int closingQuote(byte[] json, int from) {
    int at = from;
    while (at < json.length && json[at] != '"') {
      at += json[at] == '\\' ? 2 : 1;
    }
    return at;
  }
}
