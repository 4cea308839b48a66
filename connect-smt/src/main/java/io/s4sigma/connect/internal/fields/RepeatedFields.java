package io.s4sigma.connect.internal.fields;

import io.s4sigma.connect.internal.hiding.KeysAndHeaders;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.fields.guards.ChangeEventSides;
import io.s4sigma.fields.guards.NamedValues;
import io.s4sigma.fields.guards.RecordKeyGuard;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.fields.search.Searchable;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.header.Header;

/** Refuses a record that has a named field a second time, where it would stay in the clear. */
public final class RepeatedFields {
  private final FieldTree paths;
  private final ChangeEventSides sides;
  private final RecordKeyGuard keys;

  public RepeatedFields(FieldSettings settings) {
    paths = settings.paths();
    sides = new ChangeEventSides(paths);
    keys = new RecordKeyGuard(settings);
  }

  /**
   * Takes a record as it is before it is encrypted. A key that will be hidden may hold anything.
   */
  public void check(String topic, ConnectRecord<?> record, boolean keyIsHidden, Meters meters) {
    if (!keyIsHidden) {
      checkKey(topic, record, meters);
    }
    if (record.value() != null) {
      sides.check(topic, new ObjectSearch(record.value()), meters);
    }
  }

  private void checkKey(String topic, ConnectRecord<?> record, Meters meters) {
    Searchable key = new ObjectSearch(record.key());
    keys.checkNames(topic, key, "the record key", meters);
    for (Header header : record.headers()) {
      if (KeysAndHeaders.KEY_HEADERS.contains(header.key())) {
        keys.checkNames(
            topic, new ObjectSearch(header.value()), "the header " + header.key(), meters);
      }
    }
    if (record.value() != null) {
      Searchable value = new ObjectSearch(record.value());
      keys.checkValues(topic, key, NamedValues.at(paths, value), meters);
    }
  }
}
