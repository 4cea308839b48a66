package io.s4sigma.connect.internal.people;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.sealing.PersonField;
import io.s4sigma.fields.search.ObjectSearch;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.jspecify.annotations.Nullable;

/** Finds the person that {@code s4.person} names in one of Connect's records. */
public final class PersonFinder {
  /** For what goes under the topic's key. */
  public static final Supplier<@Nullable PersonalKey> NOBODY = () -> null;

  private static final String PARSED =
      "is neither text nor bytes. Connect's default header converter parses it, and reads 007 as 7."
          + " Name org.apache.kafka.connect.storage.StringConverter in header.converter, or behind"
          + " S4HeaderConverter in header.converter.s4.converter";

  private final PersonSetting setting;
  private final @Nullable PersonField field;
  private final Sealer sealer;

  /** The caller closes the sealer. */
  public PersonFinder(Settings settings, Sealer sealer) {
    this.setting = settings.person();
    this.field = PersonField.of(settings);
    this.sealer = sealer;
  }

  /** Whether {@code s4.person} says whose the records are, be it nobody's. */
  public boolean isSet() {
    return setting.kind() != PersonSetting.Kind.UNSET;
  }

  /**
   * Gives the key of a record's person, and looks for it only at the first call. So a record with
   * nothing to seal, such as Debezium's for a TRUNCATE, needs none.
   */
  public Supplier<@Nullable PersonalKey> of(String topic, ConnectRecord<?> record) {
    if (!setting.namesOne()) {
      return NOBODY;
    }
    return new Supplier<@Nullable PersonalKey>() {
      private @Nullable PersonalKey found;

      @Override
      public @Nullable PersonalKey get() {
        if (found == null) {
          found = find(topic, record);
        }
        return found;
      }
    };
  }

  private @Nullable PersonalKey find(String topic, ConnectRecord<?> record) {
    Object value = record.value();
    Object name;
    if (field != null) {
      name = value == null ? null : field.nameIn(topic, new ObjectSearch(value), sealer.people());
    } else if (setting.kind() == PersonSetting.Kind.KEY) {
      name = inKey(topic, record.key());
    } else {
      name = inHeader(topic, record);
    }
    return name == null && value == null ? null : sealer.people().named(topic, name);
  }

  private @Nullable Object inKey(String topic, @Nullable Object key) {
    if (key instanceof Struct struct) {
      // A default would make one person of all who have no name.
      return only(
          topic,
          struct.schema().fields().stream()
              .<@Nullable Object>map(each -> struct.getWithoutDefault(each.name()))
              .toList());
    }
    return key instanceof Map<?, ?> map ? only(topic, map.values()) : asName(key);
  }

  private @Nullable Object only(String topic, Collection<? extends @Nullable Object> fields) {
    if (fields.size() != 1) {
      throw sealer.people().noPerson(topic, "has " + fields.size() + " fields, and not one");
    }
    return asName(fields.iterator().next());
  }

  private @Nullable Object inHeader(String topic, ConnectRecord<?> record) {
    List<@Nullable Object> names = new ArrayList<>();
    record
        .headers()
        .allWithName(setting.argument())
        .forEachRemaining(header -> names.add(asName(OwnedHeader.valueOf(header))));
    if (record instanceof SinkRecord && names.stream().anyMatch(PersonFinder::isParsed)) {
      throw sealer.people().noPerson(topic, PARSED);
    }
    if (names.size() > 1 && differ(topic, names)) {
      throw sealer.people().noPerson(topic, "is there twice, with different values");
    }
    return names.isEmpty() ? null : names.get(0);
  }

  /** What a sink's header converter made of the stored name may spell another. */
  private static boolean isParsed(@Nullable Object name) {
    return name != null && !(name instanceof String) && !ConnectData.isBytes(name);
  }

  private boolean differ(String topic, List<@Nullable Object> names) {
    try {
      return names.stream()
              .map(name -> Optional.ofNullable(name).map(PersonName::of))
              .distinct()
              .count()
          > 1;
    } catch (IllegalArgumentException e) {
      throw sealer.people().noPerson(topic, String.valueOf(e.getMessage()));
    }
  }

  /** A database's NUMERIC is a decimal. */
  private static @Nullable Object asName(@Nullable Object given) {
    return given instanceof BigDecimal whole && whole.scale() == 0 ? whole.toBigInteger() : given;
  }
}
