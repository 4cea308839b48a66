package io.s4sigma.connect.internal.plugin;

import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.kafka.S4SerializationException;
import java.util.function.Supplier;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.errors.DataException;

/**
 * Makes a failure on a record fit to leave the plugin. The worker copies the whole chain of
 * messages into a dead letter's headers and the task's status, so none holds plaintext.
 */
final class RecordErrors {
  private RecordErrors() {}

  static <T> T guard(boolean showErrors, Supplier<T> work) {
    try {
      return work.get();
    } catch (DataException | S4SerializationException e) {
      throw e;
    } catch (RuntimeException e) {
      throw new ConnectException(
          "The record could not be processed: "
              + e.getClass().getName()
              + ". Check that its value fits its schema.",
          Redaction.apply(e, showErrors));
    }
  }

  /** Counts a record that does not fit the named fields, as the field serde does. */
  static <T> T countFields(String topic, Meters meters, Supplier<T> work) {
    try {
      return work.get();
    } catch (DataException e) {
      var unused = FieldErrors.counted(e, topic, meters);
      throw e;
    }
  }
}
