package io.s4sigma.core.keyring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class KeyringVectorsTest {
  @TestFactory
  Stream<DynamicTest> readsThePinnedKeyringsOfVersion2() throws IOException {
    return cases("format-2.json");
  }

  @TestFactory
  Stream<DynamicTest> readsThePinnedKeyringsOfVersion3() throws IOException {
    return cases("format-3.json");
  }

  private static Stream<DynamicTest> cases(String name) throws IOException {
    File vectors = new File("../cipher/src/test/resources/vectors", name);
    JsonNode cases = new ObjectMapper().readTree(vectors).get("keyrings");
    assertThat(cases).isNotEmpty();
    return cases.valueStream().map(c -> dynamicTest(c.get("name").asText(), () -> check(c)));
  }

  private static void check(JsonNode c) {
    String text = c.get("text").asText();
    if (c.get("ids").isNull()) {
      assertThatThrownBy(() -> KeyringParser.parse(text))
          .isInstanceOf(KeyringException.class)
          .hasMessageStartingWith("Line ")
          .message()
          .doesNotContainPattern("[\\w+/]{20}");
      return;
    }
    for (String same : List.of(text, KeyringWriter.reveal(KeyringParser.parse(text)))) {
      Keyring keyring = KeyringParser.parse(same);
      assertThat(
              Stream.concat(
                  keyring.entries().stream().map(KeyEntry::key),
                  keyring.recordKeySecrets().stream()))
          .map(String::valueOf)
          .isEqualTo(c.get("ids").valueStream().map(JsonNode::asText).toList());
    }
  }
}
