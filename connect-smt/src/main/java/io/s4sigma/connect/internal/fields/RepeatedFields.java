package io.s4sigma.connect.internal.fields;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.fields.guards.ChangeEventSides;
import io.s4sigma.fields.guards.NamedValues;
import io.s4sigma.fields.guards.RecordKeyGuard;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.fields.search.Searchable;
import java.util.Set;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.header.Header;

/** Refuses a record that has a named field a second time, where it would stay in the clear. */
public final class RepeatedFields {
  /** Where Debezium repeats the record key when a row's key changes. */
  private static final Set<String> KEY_HEADERS = Set.of("__debezium.oldkey", "__debezium.newkey");

  private final FieldTree paths;
  private final ChangeEventSides sides;
  private final RecordKeyGuard keys;

  public RepeatedFields(FieldSettings settings) {
    paths = settings.paths();
    sides = new ChangeEventSides(paths);
    keys = new RecordKeyGuard(settings);
  }

  /** Takes a record as it is before it is encrypted. */
  public void check(String topic, ConnectRecord<?> record, Meters meters) {
    Searchable key = new ObjectSearch(record.key());
    keys.checkNames(topic, key, "the record key", meters);
    for (Header header : record.headers()) {
      if (KEY_HEADERS.contains(header.key())) {
        keys.checkNames(
            topic, new ObjectSearch(header.value()), "the header " + header.key(), meters);
      }
    }
    if (record.value() != null) {
      Searchable value = new ObjectSearch(record.value());
      sides.check(topic, value, meters);
      keys.checkValues(topic, key, NamedValues.at(paths, value), meters);
    }
  }
}
