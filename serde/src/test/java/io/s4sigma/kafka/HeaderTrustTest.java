package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Headers by which a wrapped deserializer would choose how to read authentic bytes. */
class HeaderTrustTest {
  private static final String ID = "__value_schema_id";
  private static final String SETTING = "value.schema.id.deserializer";
  private static final String DUAL =
      "io.confluent.kafka.serializers.schema.id.DualSchemaIdDeserializer";
  private static final String FRAMED = "\0\0\0\0\1data";

  @RegisterExtension final Clients clients = new Clients();

  /** Prefers a header to the value, and returns where it took the schema from. */
  public static class Obedient implements Deserializer<String> {
    @Override
    public String deserialize(String topic, byte[] data) {
      if (new String(data, UTF_8).endsWith("unknown")) {
        throw new IllegalArgumentException();
      }
      return "value";
    }

    @Override
    public String deserialize(String topic, Headers headers, byte[] data) {
      boolean told =
          headers.lastHeader(ID) != null
              || headers.lastHeader("__TypeId__") != null
              || headers.headers("apicurio.value.encoding").iterator().hasNext();
      return told ? "header" : deserialize(topic, data);
    }
  }

  private static Headers headers(String... names) {
    Headers headers = new RecordHeaders();
    List.of(names).forEach(name -> headers.add(name, new byte[] {0, 0, 0, 0, 2}));
    return headers;
  }

  private String read(Deserializer<String> reader, String value, Headers headers) {
    return reader.deserialize("t", headers, clients.serializer().serialize("t", value));
  }

  private List<Deserializer<String>> everyKindOfReader(String setting, String value) {
    var settings = clients.settings(setting, value, "s4.deserializer", Obedient.class);
    var configured = clients.closing(new S4Deserializer<>(new Obedient()));
    configured.configure(settings, false);
    var serde = Serdes.serdeFrom(new StringSerializer(), new Obedient());
    return List.of(
        clients.deserializer(setting, value, "s4.deserializer", Obedient.class),
        configured,
        clients.closing(new S4Deserializer<>(new Obedient(), settings)),
        clients.closing(new S4Serde<>(serde, settings)).deserializer());
  }

  @Test
  void confluentsHeaderOnAFramedValueIsIgnoredAndStaysOnTheRecord() {
    for (Deserializer<String> reader : everyKindOfReader("other", "setting")) {
      Headers headers = headers("trace", ID, ID);
      assertThat(read(reader, FRAMED, headers)).isEqualTo("value");
      assertThat(headers).isEqualTo(headers("trace", ID, ID));
    }
  }

  @ParameterizedTest
  @CsvSource({
    ID
        + ","
        + SETTING
        + ","
        + DUAL
        + ", io.confluent.kafka.serializers.schema.id.PrefixSchemaIdDeserializer",
    "apicurio.value.encoding, apicurio.registry.headers.enabled, true, false",
    "__TypeId__, spring.json.use.type.headers, true, false"
  })
  void aHeaderThatMayBeTheWritersIsRefusedUntilASettingDecides(
      String header, String setting, String yes, String no) {
    for (Deserializer<String> reader : everyKindOfReader("other", "setting")) {
      assertThat(failsAs(Reason.MISCONFIGURED, () -> read(reader, "{ json }", headers(header))))
          .hasMessageContainingAll(setting + "=" + yes, no);
    }
    for (Deserializer<String> reader : everyKindOfReader(setting, yes)) {
      assertThat(read(reader, "{ json }", headers(header))).isEqualTo("header");
    }
    for (Deserializer<String> reader : everyKindOfReader(setting, no)) {
      assertThat(read(reader, "{ json }", headers(header))).isEqualTo("value");
    }
  }

  @Test
  void askingForOneLibrarysHeaderTrustsNoOther() {
    var reader = clients.deserializer(SETTING, DUAL, "s4.deserializer", Obedient.class);
    failsAs(Reason.MISCONFIGURED, () -> read(reader, FRAMED, headers("apicurio.value.encoding")));
  }

  @Test
  void aValueThatOnlyLooksFramedFailsWithTheFix() {
    var reader = clients.deserializer("s4.deserializer", Obedient.class);
    assertThat(failsAs(Reason.WRAPPED_SERDE, () -> read(reader, "\0unknown", headers(ID))))
        .hasMessageContaining(SETTING + "=" + DUAL)
        .hasCauseInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aDeserializerThatDoesNotLookIsNotStopped() {
    Headers all = headers(ID, "__TypeId__", "apicurio.value.globalId");
    assertThat(read(clients.deserializer(), "text", all)).isEqualTo("text");
  }

  @Test
  void otherHeadersAreSeenAndChangesReachTheRecord() {
    class Editing extends Obedient {
      @Override
      public String deserialize(String topic, Headers headers, byte[] data) {
        assertThat(headers).extracting(Header::key).containsExactly("trace", "old");
        headers.remove("old").remove(ID).add("error", data).add(headers.lastHeader("trace"));
        return "value";
      }
    }
    Headers headers = headers(ID, "trace", "old");
    var reader = clients.closing(new S4Deserializer<>(new Editing(), clients.settings()));
    assertThat(read(reader, FRAMED, headers)).isEqualTo("value");
    assertThat(headers).extracting(Header::key).containsExactly(ID, "trace", "error", "trace");
  }

  @Test
  void readersShareAnInstanceOnlyIfTheyTrustAlike() {
    S4Deserializer<String> trusting = clients.deserializer(SETTING, DUAL);
    assertThatThrownBy(() -> trusting.configure(clients.settings(), false))
        .isInstanceOf(ConfigException.class)
        .hasMessageContaining(SETTING);

    S4Serializer<String> writer = clients.closing(clients.serializer(SETTING, DUAL));
    writer.configure(clients.settings(), false);
    assertThat(clients.deserializer().deserialize("t", writer.serialize("t", "v"))).isEqualTo("v");
  }
}
