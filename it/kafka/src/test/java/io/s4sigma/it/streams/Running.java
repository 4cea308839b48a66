package io.s4sigma.it.streams;

import io.s4sigma.it.support.TestKafka;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StoreQueryParameters;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.apache.kafka.streams.state.QueryableStoreTypes;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** A topology that runs on the shared broker until it fails or is closed. */
final class Running implements AutoCloseable {
  private final KafkaStreams streams;
  private final CompletableFuture<Throwable> failure = new CompletableFuture<>();

  Running(String id, StreamsBuilder builder, Path state, Map<String, ?> more) {
    Properties settings = Drive.settings(more);
    settings.putAll(TestKafka.clientSettings());
    settings.put("application.id", id);
    settings.put("state.dir", state.toString());
    settings.put("commit.interval.ms", 50);
    // A failed application does not leave its group, and the next must not wait for it.
    settings.put("group.instance.id", "only");
    streams = new KafkaStreams(builder.build(settings), settings);
    streams.setUncaughtExceptionHandler(
        thrown -> {
          failure.complete(thrown);
          return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
    streams.start();
  }

  /** Waits until the application has stopped, and returns why. */
  Throwable failure() {
    Log.soon().until(() -> streams.state().hasCompletedShutdown());
    return failure.getNow(null);
  }

  /** Every row of a table, once it can be queried. */
  Map<String, String> rows(String store) {
    return Log.soon()
        .failFast(failure::isDone)
        .ignoreExceptionsInstanceOf(InvalidStateStoreException.class)
        .until(() -> rowsNow(store), rows -> true);
  }

  private Map<String, String> rowsNow(String store) {
    ReadOnlyKeyValueStore<String, String> table =
        streams.store(
            StoreQueryParameters.fromNameAndType(store, QueryableStoreTypes.keyValueStore()));
    Map<String, String> rows = new HashMap<>();
    try (var all = table.all()) {
      all.forEachRemaining(row -> rows.put(row.key, row.value));
    }
    return rows;
  }

  @Override
  public void close() {
    streams.close(
        CloseOptions.groupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
  }
}
