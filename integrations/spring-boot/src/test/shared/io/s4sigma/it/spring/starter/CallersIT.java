package io.s4sigma.it.spring.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.s4sigma.core.support.Callers;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.SpringBootVersion;

/** The serde's {@code CallersTest} checks the names that are Kafka's. */
class CallersIT {
  static Stream<Callers> outsideKafka() {
    return Arrays.stream(Callers.values())
        .filter(caller -> !caller.className().startsWith("org.apache.kafka."));
  }

  @ParameterizedTest
  @MethodSource("outsideKafka")
  void springOrTheStarterStillHasTheMethod(Callers caller) throws ClassNotFoundException {
    assumeFalse(
        caller == Callers.SPRING_SHARE_CONSUMER_CONSTRUCTOR
            && SpringBootVersion.getVersion().startsWith("3."),
        "Share consumers came with Spring Boot 4.");

    Class<?> type = Class.forName(caller.className());

    if (!caller.methodName().equals("<init>")) {
      assertThat(type).hasDeclaredMethods(caller.methodName());
    }
  }
}
