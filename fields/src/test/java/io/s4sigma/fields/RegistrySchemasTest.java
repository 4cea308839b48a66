package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.refusal;
import static io.s4sigma.fields.Fields.settings;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Map;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A writer sees only a record's own tags, so it must be stored under its own schema. */
class RegistrySchemasTest {
  private static final String PII = "s4.fields.tags=PII";
  private static final GenericRecord RECORD =
      Avro.value(Avro.record("{'name':'a','type':'string','confluent:tags':['PII']}"), "{'a':'x'}");

  /** Keeps its settings in a superclass, as Confluent's does. */
  private static class Configured {
    AbstractConfig config;
  }

  private static final class Vendors extends Configured implements Serializer<GenericRecord> {
    @Override
    public void configure(Map<String, ?> settings, boolean isKey) {
      config = new AbstractConfig(new ConfigDef(), settings, false);
    }

    @Override
    public byte[] serialize(String topic, GenericRecord record) {
      return config.originals().isEmpty() ? null : Avro.write(record);
    }
  }

  private static byte[] write(String... lines) {
    try (var serializer = new S4FieldSerializer<>(new Vendors())) {
      serializer.configure(settings(lines), false);
      return serializer.serialize(TOPIC, RECORD);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "use.latest.version= TRUE",
        "use.schema.id=7",
        "use.latest.with.metadata=major=2",
        "apicurio.registry.find-latest=true",
        "apicurio.registry.artifact.version=3"
      })
  void tagsAreRefusedWithASettingThatPicksARegisteredSchemaButPathsAreNot(String setting) {
    assertThatThrownBy(() -> write(PII, setting))
        .isInstanceOf(ConfigException.class)
        .hasMessageContainingAll(setting.substring(0, setting.indexOf('=')), "name paths");
    assertThat(write("s4.fields=a", setting)).isNotEmpty();
  }

  @Test
  void aSettingThatIsOffOrHasNoEffectIsNoObstacle() {
    assertThat(write(PII, "use.latest.version=false", "use.schema.id=-1")).isNotEmpty();
    assertThat(write(PII, "use.latest.version=true", "auto.register.schemas=true")).isNotEmpty();
    assertThat(
            write(
                PII, "apicurio.registry.find-latest=true", "apicurio.registry.auto-register=true"))
        .isNotEmpty();
  }

  @Test
  void anInstanceThatWasConfiguredElsewhereIsRefusedAlsoInsideAnother() {
    Vendors ready = new Vendors();
    ready.configure(Map.of("use.latest.version", true, "auto.register.schemas", false), false);
    record Outer(Serializer<GenericRecord> inner) implements Serializer<GenericRecord> {
      @Override
      public byte[] serialize(String topic, GenericRecord record) {
        return inner.serialize(topic, record);
      }
    }
    var serializer = new S4FieldSerializer<>(new Outer(ready), settings(PII));
    assertThat(refusal(Reason.MISCONFIGURED, () -> serializer.serialize(TOPIC, RECORD)))
        .contains("use.latest.version");
  }
}
