package io.s4sigma.spring.internal.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.apache.kafka.common.config.types.Password;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class EnvironmentSettingsTest {
  private static EnvironmentSettings read(Map<String, Object> variables, Map<String, Object> file) {
    var environment = new AbstractEnvironment() {};
    environment.getPropertySources().addLast(new SystemEnvironmentPropertySource("env", variables));
    environment.getPropertySources().addLast(new MapPropertySource("file", file));
    return new EnvironmentSettings(environment);
  }

  @Test
  void aVariableOutranksTheFileAndReplacesAWholeList() {
    Map<String, Object> file =
        Map.of(
            "s4.keyring.path", "/file",
            "s4.plain.topics[0]", "a",
            "s4.plain.topics[1]", "b",
            "s4.topic.aliases[1]", "c=d",
            "s4.topic.aliases[0]", "${copy}=b",
            "s4.keyring.reload.ms", 100,
            "copy", "a");

    assertThat(
            read(Map.of("S4_KEYRING_PATH", "/env", "S4_PLAIN_TOPICS", "c"), file)
                .missingFrom(Map.of()))
        .isEqualTo(
            Map.of(
                "s4.keyring.path", "/env",
                "s4.plain.topics", "c",
                "s4.topic.aliases", "a=b,c=d",
                "s4.keyring.reload.ms", "100"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "S4_KMS_KEYS",
        "S4_KMS_ALLOWED_KEYS",
        "S4_PKCS11_PIN",
        "S4_PKCS11_LIBRARY",
        "S4_OPTS",
        "S4_JAVA",
        "S4_CONNECT_INLINE_SECRETS",
        "S4_SERVICE_HOST",
        "S4_PORT_80_TCP"
      })
  void aVariableForSomethingElseIsLeftAlone(String name) {
    assertThat(read(Map.of(name, "x"), Map.of()).missingFrom(Map.of())).isEmpty();
  }

  @Test
  void aWrongNameIsRefusedWithTheRightOne() {
    assertThatThrownBy(() -> read(Map.of("S4_PLAIN_TOPIC", "a"), Map.of()))
        .hasMessageContaining("Did you mean s4.plain.topics?");
    assertThatThrownBy(() -> read(Map.of(), Map.of("s4.keyring-path", "a")))
        .hasMessageContaining("Did you mean s4.keyring.path?");
    assertThatThrownBy(() -> read(Map.of(), Map.of("s4.serializer", "a")))
        .hasMessageContaining("spring.kafka.producer.value-serializer");
  }

  @Test
  void aClientsOwnSettingsAndKeySourceWin() {
    var settings =
        read(Map.of(), Map.of("s4.keyring.path", "/a", "s4.bind", "key", "s4.order", "ignore"));

    assertThat(settings.missingFrom(Map.of("s4.key", "k", "s4.bind", "none")))
        .isEqualTo(Map.of("s4.order", "ignore"));
  }

  @Test
  void aKeyDoesNotPrint() {
    Map<String, Object> settings = read(Map.of("S4_KEY", "secret"), Map.of()).missingFrom(Map.of());

    assertThat(settings).containsEntry("s4.key", new Password("secret"));
    assertThat(settings.toString()).doesNotContain("secret");
  }
}
