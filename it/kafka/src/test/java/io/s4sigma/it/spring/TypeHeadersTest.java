package io.s4sigma.it.spring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4Serializer;
import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.springframework.kafka.support.serializer.ErrorHandlingDeserializer;
import org.springframework.kafka.support.serializer.JacksonJsonDeserializer;

/** Spring's real deserializers, as instances that we never configure. */
class TypeHeadersTest {
  private static final String USE = "spring.json.use.type.headers";

  private final String key = Secret.random().reveal();
  private Headers headers = new RecordHeaders();

  private Object read(String json, String use) {
    return read(json, Long.class, USE, use);
  }

  private Object read(String json, Class<?> type, String setting, String value) {
    headers = new RecordHeaders().add("__TypeId__", type.getName().getBytes(UTF_8));
    var spring = new ErrorHandlingDeserializer<>(new JacksonJsonDeserializer<Number>(Number.class));
    try (var writer = new S4Serializer<>(new StringSerializer(), Map.of("s4.key", key));
        var reader = new S4Deserializer<>(spring, Map.of("s4.key", key, setting, value))) {
      return reader.deserialize("types", headers, writer.serialize("types", json));
    }
  }

  @Test
  void aHeaderChoosesTheClassOnlyOnRequest() {
    assertThatThrownBy(() -> read("7", "")).hasMessageContaining(USE + "=true");
    assertThat(read("7", "false")).isEqualTo(7);
    assertThat(read("7", "true")).isEqualTo(7L);
    assertThat(read("7", Long.class, "spring.json.trusted.packages", "java.lang")).isEqualTo(7L);
  }

  @Test
  void aHeaderThatNamesTheReadersOwnClassStopsNothing() {
    assertThat(read("7", Integer.class, USE, "")).isEqualTo(7);
  }

  @Test
  void theHeaderOfAFailureStillArrives() {
    assertThat(read("{", "false")).isNull();
    assertThat(headers.lastHeader("springDeserializerExceptionValue")).isNotNull();
  }
}
