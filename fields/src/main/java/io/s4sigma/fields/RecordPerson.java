package io.s4sigma.fields;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.records.People;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.fields.internal.avro.AvroRewriter;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonText;
import io.s4sigma.fields.sealing.PersonField;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/**
 * The person of one record that is being written. The store is asked once, and only if there is
 * something to seal. So a service can send on a record whose fields were erased, the name among
 * them, and does not bring that person back into the store.
 */
final class RecordPerson {
  private final People people;
  private final @Nullable PersonField field;
  private final String topic;
  private final @Nullable Headers headers;
  private final @Nullable RecordKey recordKey;
  private Supplier<@Nullable PersonalKey> lookup = () -> null;

  /** {@code field} is null unless the name is in the value. */
  RecordPerson(
      People people,
      @Nullable PersonField field,
      String topic,
      @Nullable Headers headers,
      @Nullable RecordKey recordKey) {
    this.people = people;
    this.field = field;
    this.topic = topic;
    this.headers = headers;
    this.recordKey = recordKey;
  }

  /** Null unless the record was shown to be a person's. */
  @Nullable PersonalKey key() {
    PersonalKey key = lookup.get();
    lookup = () -> key;
    return key;
  }

  void owns(AvroRewriter avro, Object record) {
    lookup = () -> keyOf(place -> place.nameIn(topic, avro.withLogicalTypes(record), people));
  }

  /** Takes a document that is known to be sound. */
  void owns(JsonRewriter json, JsonText document) {
    lookup =
        () ->
            json.isNull(document)
                ? people.ofTombstone(topic, headers, recordKey)
                : keyOf(place -> place.nameAmong(topic, values(place, json, document), people));
  }

  private @Nullable PersonalKey keyOf(Function<PersonField, Object> nameInValue) {
    return field == null
        ? people.ofValue(topic, headers, recordKey)
        : people.named(topic, nameInValue.apply(field));
  }

  private List<Object> values(PersonField place, JsonRewriter json, JsonText document) {
    try {
      return json.valuesAt(place.paths(), document);
    } catch (DataException e) {
      throw people.noPerson(topic, "is out of reach, is there twice, or does not fit its schema");
    }
  }
}
