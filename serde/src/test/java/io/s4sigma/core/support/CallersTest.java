package io.s4sigma.core.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The starter's {@code CallersIT} checks Spring's names, and {@code KeySerdeIT} Streams'. */
class CallersTest {
  static Stream<Callers> inKafka() {
    return Arrays.stream(Callers.values())
        .filter(caller -> caller.className().startsWith("org.apache.kafka.clients."));
  }

  @ParameterizedTest
  @MethodSource("inKafka")
  void kafkaStillHasTheMethod(Callers caller) throws ClassNotFoundException {
    assumeFalse(
        caller.className().contains("ShareConsumer")
            && System.getProperty("kafka.runtime", "").startsWith("3."),
        "Share consumers came with Kafka 4.");

    Class<?> type = Class.forName(caller.className());

    if (!caller.methodName().equals("<init>")) {
      assertThat(type).hasDeclaredMethods(caller.methodName());
    }
  }
}
