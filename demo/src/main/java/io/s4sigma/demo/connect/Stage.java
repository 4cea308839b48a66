package io.s4sigma.demo.connect;

import io.s4sigma.cli.internal.Failure;
import io.s4sigma.demo.broker.EmbeddedKafka;
import java.io.IOException;
import java.nio.file.Path;

/** The running broker and worker of the demo. */
record Stage(EmbeddedKafka kafka, ConnectHome home, Worker worker, Path keyring) {
  /** A pipeline through a new topic of one partition, so that lines keep their order. */
  Pipeline pipeline(String topic, Path input) {
    kafka.createTopic(topic, 1);
    return new Pipeline(topic, input, home.file(topic + ".out"));
  }

  static void requireEqualFiles(Pipeline pipeline) throws IOException {
    require(pipeline.filesEqual(), "the sink's file differs from the source's");
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new Failure(Failure.FINDING, otherwise, "this is a bug in s4sigma; please report it");
    }
  }
}
