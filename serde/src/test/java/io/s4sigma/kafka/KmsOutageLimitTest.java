package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.kafka.testkms.MemoryKms.State;
import org.apache.kafka.common.config.ConfigException;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KmsOutageLimitTest extends KmsCase {
  private static final String LIMIT = "s4.kms.max.outage.ms";

  private Object[] limited(long ms) {
    return with("s4.kms.recheck.ms", 100, LIMIT, ms);
  }

  private static void assertRunOut(ThrowingCallable call, String cause) {
    assertThat(failsAs(Reason.KEYS_UNAVAILABLE, call)).hasMessageContainingAll(LIMIT, cause);
  }

  @ParameterizedTest
  @CsvSource({"DOWN, It is down.", "HANGING, It has not answered yet."})
  void pastTheLimitRecordsFailUntilTheNextYes(State state, String cause) throws Exception {
    var writer = clients.serializer(limited(700));
    var reader = clients.deserializer(limited(700));
    assertSealsSoon(writer, key);
    byte[] record = clients.record(key, "v");

    main.state = state;
    soon().until(() -> metric("kms-outage-exceeded").equals(1L));
    assertRunOut(() -> writer.serialize("t", "v"), cause);
    assertRunOut(() -> reader.deserialize("t", record), cause);
    assertThat(metric("kms-refused")).isEqualTo(0L);
    assertThat(logs.text()).contains("ERROR The KMS has not opened");

    main.state = State.UP;
    assertSealsSoon(writer, key);
    assertThat(reader.deserialize("t", record)).isEqualTo("v");
    assertThat(metric("kms-outage-exceeded")).isEqualTo(0L);
  }

  @Test
  void clientsThatShareTheCallsEachHaveTheirOwnLimit() {
    var strict = clients.serializer(limited(200));
    var lenient = clients.serializer(limited(Long.MAX_VALUE - 1));
    var unlimited = clients.serializer(with(OFTEN));
    main.state = State.DOWN;

    soon().untilAsserted(() -> assertRunOut(() -> strict.serialize("t", "v"), "It is down."));
    assertThat(lenient.serialize("t", "v")).isNotEmpty();
    assertThat(unlimited.serialize("t", "v")).isNotEmpty();
  }

  @Test
  void closingAnInstanceDoesNotStartTheTimeAgain() throws Exception {
    var writer = clients.serializer(limited(200));
    writer.close();
    main.state = State.DOWN;
    Thread.sleep(200);

    assertRunOut(() -> writer.serialize("t", "v"), "It is down.");
  }

  @Test
  void aYesThatTookLongerThanTheLimitStillCounts() {
    main.delayMs = 1100;

    assertSealsSoon(clients.serializer(limited(1000)), key);
  }

  @ParameterizedTest
  @CsvSource({
    "s4.kms.max.outage.ms, 299999, s4.kms.recheck.ms is 300000",
    "s4.kms.max.outage.ms, 0, at least 100",
    "s4.kms.max.outage.ms, -1, at least 100",
    "s4.kms.max.outage.ms, 1h, Not a number",
    "s4.kms.max.outage, 600000, Did you mean s4.kms.max.outage.ms",
    "s4.kms.outage.ms, 600000, Did you mean s4.kms.max.outage.ms"
  })
  void aSenselessLimitIsRefused(String name, String value, String message) {
    assertThatThrownBy(() -> clients.serializer(with(name, value)))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aLimitWithoutAKmsIsRefused() {
    assertThatThrownBy(() -> clients.serializer(LIMIT, 600_000))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(LIMIT, "s4.kms.keys");
  }
}
