package io.s4sigma.fields.internal.settings;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.serialization.Serializer;

/**
 * Tells when an Avro serializer writes under a schema from its registry. Readers then go by that
 * schema's tags, while a writer sees only those of the record's own.
 */
public final class RegistrySchemas {
  /** A vendor's settings that pick a registered schema, unless it registers the record's own. */
  private record Vendor(String registers, List<String> picking) {}

  private static final List<Vendor> VENDORS =
      List.of(
          new Vendor(
              "auto.register.schemas",
              List.of(
                  "use.latest.version",
                  "use.latest.with.metadata",
                  "use.schema.id",
                  "use.schema.guid")),
          new Vendor(
              "apicurio.registry.auto-register",
              List.of("apicurio.registry.find-latest", "apicurio.registry.artifact.version")));

  private static final Set<String> OFF = Set.of("", "false", "-1");

  /** Confluent's serdes for Streams keep the real serializer inside their own. */
  private static final int MAX_NESTING = 3;

  private RegistrySchemas() {}

  /** Why tags cannot be used with a serializer that has these settings, if they cannot. */
  public static Optional<String> objection(Map<String, ?> settings) {
    return VENDORS.stream()
        .filter(vendor -> !isOn(settings, vendor.registers))
        .flatMap(vendor -> vendor.picking.stream())
        .filter(name -> isOn(settings, name))
        .findFirst()
        .map(
            name ->
                "With %s, records are written under the registry's schema, whose tags s4.fields.tags cannot see. A field that only it tags would be stored in the clear. Remove %s, or name paths in s4.fields in place of tags."
                    .formatted(name, name));
  }

  private static boolean isOn(Map<String, ?> settings, String name) {
    String value = Objects.toString(settings.get(name), "").strip();
    return OFF.stream().noneMatch(value::equalsIgnoreCase);
  }

  /** The same for an instance that was configured without us, by the settings that it has kept. */
  public static Optional<String> objection(Serializer<?> serializer) {
    return kept(serializer, MAX_NESTING).stream()
        .flatMap(config -> objection(config.originals()).stream())
        .findFirst();
  }

  private static List<AbstractConfig> kept(Object serializer, int levels) {
    List<AbstractConfig> configs = new ArrayList<>();
    for (Class<?> type = serializer.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        try {
          Object value = field.trySetAccessible() ? field.get(serializer) : null;
          if (value instanceof AbstractConfig config) {
            configs.add(config);
          } else if (value instanceof Serializer<?> && levels > 0) {
            configs.addAll(kept(value, levels - 1));
          }
        } catch (IllegalAccessException e) {
          throw new IllegalStateException(e);
        }
      }
    }
    return configs;
  }
}
