package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.ALLOW;
import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static io.s4sigma.fields.Fields.joinDigest;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs its seeds as a plain test, and fuzzes from them when JAZZER_FUZZ=1. */
class JsonFuzzTest {
  private static final Serde<byte[]> SERDE =
      around(Serdes.ByteArray(), "s4.fields=a,p.a", ALLOW, "s4.wrapped.errors=show");
  private static final ObjectMapper JACKSON =
      new ObjectMapper(
              JsonFactory.builder()
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNumberLength(10_000).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  static Stream<Arguments> seeds() {
    String type =
        "{'type':'struct','fields':[{'type':'map','keys':{'type':'int8'},'values':{'type':'double'},"
            + "'field':'m'},{'type':'array','items':{'type':'bytes'},'default':[],'field':'l'}],'field':'a'}";
    return Stream.of(
            "{'a':'x\\u00e9é','b':[1,{'a':2}],'p':[{'a':19.90},{'\\u0061':{'k':[true,null,-1e5]}}]}",
            "\0\0\0\0\1 [{'p':null,'a':123456789012345678901234567890}] ",
            "{'schema':null,'payload':{'a':false}}",
            "{'payload':{'a':{'m':[[1,'NaN']],'l':['AA==']}},'schema':{'type':'struct','fields':["
                + type
                + "]}}",
            "{'schema':{'type':'struct','name':'n','fields':[{'type':'bytes','optional':true,'name':"
                + "'org.apache.kafka.connect.data.Decimal','parameters':{'scale':'2'},'default':'AQ==',"
                + "'field':'a'}]},'payload':{'a':1.5}}")
        .map(text -> json(text).getBytes(UTF_8))
        .flatMap(plain -> Stream.of(plain, SERDE.serializer().serialize(TOPIC, plain)))
        .map(bytes -> Arguments.of((Object) bytes));
  }

  @MethodSource("seeds")
  @FuzzTest(maxExecutions = 200_000, maxDuration = "40s")
  void anyInputIsRefusedOrHasItsFieldsEncryptedAndComesBack(byte[] input) {
    if (input == null) {
      return;
    }
    unlessRefused(() -> SERDE.deserializer().deserialize(TOPIC, input));
    byte[] stored = unlessRefused(() -> SERDE.serializer().serialize(TOPIC, input));
    if (stored == null) {
      return;
    }
    byte[] back = SERDE.deserializer().deserialize(TOPIC, stored);
    assertThat(joinDigest(SERDE, back)).isEqualTo(joinDigest(SERDE, input));
    JsonNode given = tree(input);
    if (given != null) {
      JsonNode sealed = tree(stored);
      JsonNode schema = given.path("schema");
      boolean envelope =
          given.size() == 2 && given.has("payload") && (schema.isNull() || isType(schema));
      requireEncrypted(envelope ? sealed.get("payload") : sealed, true);
      if (!envelope) {
        assertThat(tree(back).equals(JsonFuzzTest::compare, given)).isTrue();
      }
    }
  }

  private static boolean isType(JsonNode schema) {
    return schema
        .path("type")
        .asText()
        .matches("struct|array|map|string|bytes|boolean|float|double|int(8|16|32|64)");
  }

  private static int compare(JsonNode one, JsonNode other) {
    boolean numbers = one.isNumber() && other.isNumber();
    return (numbers ? one.doubleValue() == other.doubleValue() : one.equals(other)) ? 0 : 1;
  }

  /** A refusal with a cause is one that nobody foresaw. */
  private static byte[] unlessRefused(Supplier<byte[]> work) {
    try {
      return work.get();
    } catch (S4SerializationException e) {
      if (e.reason() == Reason.BAD_FIELD && e.getCause() != null) {
        throw e;
      }
      return null;
    }
  }

  /** Null if Jackson refuses what we only pass over, such as half of a character. */
  private static JsonNode tree(byte[] value) {
    int from = value[0] == 0 ? 5 : 0;
    try {
      return JACKSON.readTree(value, from, value.length - from);
    } catch (IOException e) {
      return null;
    }
  }

  private static void requireEncrypted(JsonNode node, boolean root) {
    if (node.isArray()) {
      node.forEach(element -> requireEncrypted(element, root));
    } else if (node.hasNonNull("a")) {
      assertThat(node.get("a").asText()).startsWith("9VM0");
    }
    if (root && node.has("p")) {
      requireEncrypted(node.get("p"), false);
    }
  }
}
