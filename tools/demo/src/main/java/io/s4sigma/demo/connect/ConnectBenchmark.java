package io.s4sigma.demo.connect;

import java.io.IOException;
import java.io.PrintWriter;

/** What {@code --throughput} runs. The module {@code bench} provides it, as a service. */
public interface ConnectBenchmark {
  void run(DemoCluster cluster, PrintWriter out) throws IOException;
}
