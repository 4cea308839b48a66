package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.broker.LogFiles;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A broker comes back without the end of an output's log, as after a loss of power. */
@Tag("slow")
@Timeout(400)
class LostLogIT {
  @TempDir Path folder;

  private static void write(EmbeddedKafka kafka, int from, int to) {
    try (Producer<byte[], byte[]> producer = Log.producerOn(kafka.clientSettings())) {
      Log.send(
          producer,
          Log.values(from, to).stream()
              .map(value -> new ProducerRecord<byte[], byte[]>("in", value))
              .toList());
    }
  }

  private static void awaitPosition(EmbeddedKafka kafka, String group, long offset) {
    Log.soon()
        .ignoreExceptions()
        .untilAsserted(
            () -> {
              Map<TopicPartition, OffsetAndMetadata> positions =
                  Log.get(
                      kafka
                          .admin()
                          .listConsumerGroupOffsets(group)
                          .partitionsToOffsetAndMetadata());
              assertThat(positions.values()).map(OffsetAndMetadata::offset).containsExactly(offset);
            });
  }

  private static Path segment(EmbeddedKafka kafka, String topic) {
    return LogFiles.segments(kafka.logDirectories(), topic).get(0);
  }

  private static void truncate(Path segment, long bytes) throws IOException {
    try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
      file.truncate(bytes);
    }
    // Only a broker that has not stopped cleanly checks its logs.
    Files.deleteIfExists(segment.getParent().resolveSibling(".kafka_cleanshutdown"));
  }

  @Test
  void neitherALaterRunNorOneThatWasRunningExitsWithZero() throws IOException {
    try (EmbeddedKafka kafka = EmbeddedKafka.start()) {
      List.of("in", "rested", "busy").forEach(topic -> kafka.createTopic(topic, 1));
      App app = new App(folder, kafka.clientSettings());
      write(kafka, 0, 3);
      app.toTheEnd("encrypt", "in", "rested").succeeded();
      app.toTheEnd("encrypt", "in", "busy", "--application-id", "busy").succeeded();
      Path rested = segment(kafka, "rested");
      Path busy = segment(kafka, "busy");
      long restedBytes = Files.size(rested);
      long busyBytes = Files.size(busy);
      write(kafka, 3, 20);
      app.toTheEnd("encrypt", "in", "rested").succeeded();

      try (var unused = app.follow("encrypt", "in", "busy", "--application-id", "busy")) {
        awaitPosition(kafka, "busy", 20);
        kafka.stopNode(0);
        truncate(rested, restedBytes);
        truncate(busy, busyBytes);
        kafka.startNode(0);
        // The log grows past its old end again.
        write(kafka, 20, 60);
        awaitPosition(kafka, "busy", 60);
      }

      app.toTheEnd("encrypt", "in", "rested")
          .failed(1, "rested-0 has lost a part of its log", "copy to a new topic");
      app.toTheEnd("encrypt", "in", "busy", "--application-id", "busy")
          .failed(1, "the output lost a part of its log", "with a new --application-id");
    }
  }
}
