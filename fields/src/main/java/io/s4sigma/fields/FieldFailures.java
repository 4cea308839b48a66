package io.s4sigma.fields;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Makes each failure on a value an {@link S4SerializationException} that quotes none of it. */
record FieldFailures(Settings settings, Supplier<Meters> meters) {
  static final String NEITHER =
      "The value is neither a JSON object or array in UTF-8 nor an Avro record, so it has no fields.";
  static final String TAGS_NEED_AVRO =
      "s4.fields.tags picks fields of Avro records, and the value is not one. For JSON, name paths"
          + " in s4.fields and remove the tags.";

  <T extends @Nullable Object> T guard(String topic, Supplier<T> work) {
    try {
      return work.get();
    } catch (S4SerializationException | InterruptException e) {
      throw e;
    } catch (DataException e) {
      throw FieldErrors.counted(e, topic, meters.get());
    } catch (RuntimeException e) {
      String why = "The value could not be processed. Check that it fits its schema.";
      throw meters
          .get()
          .failed(
              new S4SerializationException(
                  Reason.BAD_FIELD, why, Redaction.apply(e, settings.showsErrors())));
    }
  }

  /** For JSON whose erased fields the user's deserializer does not take as nulls. */
  S4SerializationException erased(String topic) {
    meters.get().recordsErased.increment();
    return Failures.of(
        Reason.ERASED,
        topic,
        "The record's person was erased, and what you read it into takes no null in place of its"
            + " fields. So the record counts as erased.");
  }

  S4SerializationException of(Reason reason, String topic, String why) {
    return meters.get().failed(Failures.of(reason, topic, why));
  }
}
