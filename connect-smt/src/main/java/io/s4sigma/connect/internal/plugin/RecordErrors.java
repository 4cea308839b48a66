package io.s4sigma.connect.internal.plugin;

import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.fields.sealing.FieldErrors;
import io.s4sigma.kafka.S4SerializationException;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;

/**
 * Turns every failure on a record into one of the two exceptions that a worker understands. The
 * worker copies the whole chain of messages into a dead letter's headers, so none holds plaintext.
 */
final class RecordErrors {
  /**
   * Before KAFKA-18073 a worker drops a record when its retries run out, and by default it has
   * none.
   */
  private static final boolean WORKER_KEEPS_RECORDS = isKafka41();

  private RecordErrors() {}

  /** By a class, since distributions number their versions in other ways. */
  private static boolean isKafka41() {
    try {
      Class.forName("org.apache.kafka.common.metrics.Monitorable");
      return true;
    } catch (ClassNotFoundException e) {
      return false;
    }
  }

  static <T> T guard(boolean showErrors, Supplier<T> work) {
    try {
      return work.get();
    } catch (DataException | RetriableException | InterruptException e) {
      failTaskWithoutZstd(e);
      throw e;
    } catch (S4SerializationException e) {
      failTaskWithoutZstd(e);
      throw translate(e, WORKER_KEEPS_RECORDS);
    } catch (RuntimeException e) {
      throw new DataException(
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

  /**
   * With errors.tolerance=all, a worker drops a record at any Exception. Without zstd that would be
   * every record, and all of them good, so this throws an Error.
   */
  private static void failTaskWithoutZstd(RuntimeException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof ZstdUnusableException) {
        throw new LinkageError(failure.getMessage(), failure);
      }
    }
  }

  static RuntimeException translate(S4SerializationException failure, boolean workerKeepsRecords) {
    if (!workerKeepsRecords && failure.getCause() instanceof KeyringException) {
      return new DataException(failure.getMessage(), failure);
    }
    return failure.retriable() || failure.getCause() instanceof RetriableException
        ? new RetriableException(failure.getMessage(), failure)
        : new DataException(failure.getMessage(), failure);
  }
}
