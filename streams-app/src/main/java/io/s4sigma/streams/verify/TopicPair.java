package io.s4sigma.streams.verify;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.TopicSnapshot;
import io.s4sigma.streams.job.TopicRule;
import io.s4sigma.streams.outputs.Destinations;
import io.s4sigma.streams.placement.Placement;
import io.s4sigma.streams.records.RecordKeyChange;
import java.util.ArrayList;
import java.util.List;

/** An input and its copy, as they were when a comparison began. */
public record TopicPair(TopicSnapshot input, TopicSnapshot copy, Placement placement) {
  /** Each input of a rule has a copy, with as many partitions. */
  public static List<TopicPair> all(TopicRule rule, Cluster cluster, RecordKeyChange keys) {
    List<TopicPair> pairs = new ArrayList<>();
    for (String name : rule.requireInputs(cluster.inputs(rule))) {
      TopicSnapshot input = cluster.snapshot(name);
      TopicSnapshot copy = cluster.snapshot(rule.output(name));
      TopicPair pair =
          new TopicPair(input, copy, keys.placement(name, copy.topic(), copy.bounds().size()));
      if (!pair.input.exists()) {
        throw Destinations.deleted(name);
      }
      if (!pair.copy.exists()) {
        throw Failure.usage(
            "there is no topic " + pair.copy.topic(), "check --to, or copy " + name + " first");
      }
      if (pair.input.bounds().size() != pair.copy.bounds().size()) {
        throw new Failure(
            Failure.FINDING,
            "%s has %d partitions, but %s has %d"
                .formatted(
                    name, pair.input.bounds().size(), pair.copy.topic(), pair.copy.bounds().size()),
            "check --from and --to");
      }
      pairs.add(pair);
    }
    return pairs;
  }
}
