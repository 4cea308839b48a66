package io.s4sigma.demo.connect;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.connect.ConnectHome;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.nio.file.Path;

/** The running broker and worker of the demo. */
public record DemoCluster(EmbeddedKafka kafka, ConnectHome home, Worker worker, Path keyring) {
  /** A pipeline through a new topic of one partition, so that lines keep their order. */
  public Pipeline pipeline(String topic, Path input) {
    kafka.createTopic(topic, 1);
    return new Pipeline(topic, input, home.file(topic + ".out"));
  }

  public static void requireEqualFiles(Pipeline pipeline) throws IOException {
    require(pipeline.filesEqual(), "the sink's file differs from the source's");
  }

  static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new Failure(Failure.FINDING, otherwise, "this is a bug in s4sigma; please report it");
    }
  }
}
