package io.s4sigma.it.faults;

import io.s4sigma.it.support.Clients;
import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Traffic in the default mode and in stream mode at once, so that one fault serves for both. */
final class BothModes {
  private BothModes() {}

  /** Two topics of three partitions. The two groups use the two protocols. */
  static List<Traffic> on(EmbeddedKafka kafka, Clients clients, Map<String, String> topicSettings) {
    List<Traffic> both = new ArrayList<>();
    for (int interval : new int[] {1, 0}) {
      String topic = TestKafka.uniqueName("interval-" + interval);
      kafka.createTopic(topic, 3, topicSettings);
      both.add(new Traffic(clients, topic, interval, interval == 1 ? "classic" : "consumer"));
    }
    return both;
  }
}
