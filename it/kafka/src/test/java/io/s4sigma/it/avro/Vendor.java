package io.s4sigma.it.avro;

import io.s4sigma.demo.streams.LocalRegistry;
import java.util.Collection;
import java.util.Map;

/** Whose Avro serde is wrapped. Classes are named as text, so that both compile in every build. */
enum Vendor {
  APICURIO(
      "io.apicurio.registry.serde.avro.AvroKafka", "apicurio.registry.use-specific-avro-reader") {
    @Override
    Map<String, String> registry() {
      return LocalRegistry.SETTINGS;
    }

    @Override
    Collection<?> subjects() {
      return LocalRegistry.subjects();
    }
  },

  CONFLUENT("io.confluent.kafka.serializers.KafkaAvro", "specific.avro.reader") {
    @Override
    Map<String, String> registry() {
      return Map.of("schema.registry.url", "mock://" + SCOPE);
    }

    @Override
    Collection<?> subjects() throws ReflectiveOperationException {
      var clientForScope =
          Class.forName("io.confluent.kafka.schemaregistry.testutil.MockSchemaRegistry")
              .getMethod("getClientForScope", String.class);
      Object client = clientForScope.invoke(null, SCOPE);
      return (Collection<?>)
          clientForScope.getReturnType().getMethod("getAllSubjects").invoke(client);
    }
  };

  /** The {@code confluent} profile sets the property. */
  static final Vendor CHOSEN = valueOf(System.getProperty("it.avro", "APICURIO"));

  private static final String SCOPE = "s4sigma";

  final String serializer;
  final String deserializer;

  /** The setting that asks for generated classes. */
  final String specificReader;

  Vendor(String classPrefix, String specificReader) {
    this.serializer = classPrefix + "Serializer";
    this.deserializer = classPrefix + "Deserializer";
    this.specificReader = specificReader;
  }

  /** The settings that point the serde at a registry in this JVM. */
  abstract Map<String, String> registry();

  abstract Collection<?> subjects() throws ReflectiveOperationException;
}
