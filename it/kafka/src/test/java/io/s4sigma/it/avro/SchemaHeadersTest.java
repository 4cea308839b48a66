package io.s4sigma.it.avro;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.fields.S4FieldSerde;
import io.s4sigma.kafka.S4Serde;
import io.s4sigma.kafka.S4SerializationException;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Apicurio's real serde, which in version 2 keeps the schema id in a header by default. */
class SchemaHeadersTest {
  private static final String HEADERS = "apicurio.registry.headers.enabled";

  private final String key = Secret.random().reveal();
  private final Headers headers = new RecordHeaders();

  /** {@code enabled} is null for Apicurio's default. */
  private Serde<Object> serde(boolean fields, String enabled) {
    Map<String, Object> settings = new HashMap<>(Vendor.APICURIO.registry());
    settings.compute(HEADERS, (name, old) -> enabled);
    settings.put("s4.key", key);
    settings.put("s4.serializer", Vendor.APICURIO.serializer);
    settings.put("s4.deserializer", Vendor.APICURIO.deserializer);
    if (fields) {
      settings.put("s4.fields", "card");
    }
    Serde<Object> serde = fields ? new S4FieldSerde<>() : new S4Serde<>();
    serde.configure(settings, false);
    return serde;
  }

  private byte[] write(boolean fields, String enabled, Object value) {
    try (Serde<Object> serde = serde(fields, enabled)) {
      return serde.serializer().serialize("headers", headers, value);
    }
  }

  private Object read(boolean fields, String enabled, byte[] stored) {
    try (Serde<Object> serde = serde(fields, enabled)) {
      return serde.deserializer().deserialize("headers", headers, stored);
    }
  }

  @Test
  void anIdInAHeaderDecidesAWholeValueOnlyOnRequest() {
    byte[] stored = write(false, null, Payments.first());

    assertThatThrownBy(() -> read(false, null, stored)).hasMessageContaining(HEADERS + "=true");
    assertThat(read(false, "true", stored)).isEqualTo(Payments.first());
  }

  @Test
  void fieldsThatAreWrittenByDefaultAreReadByDefault() {
    assertThat(read(true, null, write(true, null, Payments.first()))).isEqualTo(Payments.first());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAddedHeaderNeverChangesAFramedValue(boolean fields) {
    byte[] stored = write(fields, "false", Payments.first());
    write(fields, "true", Payments.third());

    assertThat(headers.lastHeader("apicurio.value.globalId")).isNotNull();
    assertThat(read(fields, "false", stored)).isEqualTo(Payments.first());
    assertThatThrownBy(() -> read(fields, null, stored))
        .isInstanceOf(S4SerializationException.class);
  }
}
