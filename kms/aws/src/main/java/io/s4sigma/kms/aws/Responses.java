package io.s4sigma.kms.aws;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import software.amazon.awssdk.http.AbortableInputStream;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpResponse;
import software.amazon.awssdk.protocols.jsoncore.JsonNodeParser;

/**
 * Prepares a response for the SDK, which logs an error's message, and text that it cannot parse.
 * Either could be an echo of the request, and so of the data key.
 */
final class Responses {
  private static final Pattern KMS_CODE =
      Pattern.compile("\"__type\"\\s*:\\s*\"(?:[\\w.]*#)?([A-Za-z]{1,60})[\":]");
  private static final Pattern STS_CODE = Pattern.compile("<Code>([A-Za-z]{1,60})</Code>");

  /** The SDK reads the date to correct for a wrong clock. */
  private static final List<String> ERROR_HEADERS =
      List.of("Date", "x-amzn-RequestId", "x-amzn-ErrorType");

  private Responses() {}

  /**
   * Leaves only the code of an error, and a word of ours for its text. KMS speaks JSON, and STS
   * speaks XML.
   */
  static HttpExecuteResponse quiet(SdkHttpResponse head, byte[] body, boolean json) {
    if (head.isSuccessful()) {
      return of(head, json && !isJson(body) ? new byte[0] : body);
    }
    SdkHttpResponse.Builder bare = SdkHttpResponse.builder().statusCode(head.statusCode());
    for (String name : ERROR_HEADERS) {
      head.firstMatchingHeader(name).ifPresent(value -> bare.putHeader(name, value));
    }
    String text = new String(body, UTF_8);
    Matcher found = (json ? KMS_CODE : STS_CODE).matcher(text);
    String code = found.find() ? found.group(1) : "";
    boolean ofState =
        code.equals(InvalidState.CODE)
            || head.firstMatchingHeader("x-amzn-ErrorType").orElse("").contains(InvalidState.CODE);
    String message = ofState ? InvalidState.of(text).name() : "";
    String error =
        json
            ? "{\"__type\":\"" + code + "\",\"message\":\"" + message + "\"}"
            : "<ErrorResponse><Error><Code>" + code + "</Code></Error></ErrorResponse>";
    return of(bare.build(), error.getBytes(UTF_8));
  }

  private static boolean isJson(byte[] body) {
    try {
      return JsonNodeParser.create().parse(body) != null;
    } catch (RuntimeException e) {
      return false;
    }
  }

  private static HttpExecuteResponse of(SdkHttpResponse head, byte[] body) {
    return HttpExecuteResponse.builder()
        .response(head)
        .responseBody(AbortableInputStream.create(new ByteArrayInputStream(body)))
        .build();
  }
}
