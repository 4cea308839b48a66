package io.s4sigma.streams.outputs;

import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.job.Operation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.config.TopicConfig;

/** The ways in which an output topic may delete what its input would have kept. */
final class OutputWarnings {
  private OutputWarnings() {}

  /** Where either side may be compressed, the copy may be larger or smaller than the input. */
  static List<String> of(
      Operation operation, Cluster.Topic input, Cluster.Topic output, BooleanSupplier mayCompress) {
    List<String> warnings = new ArrayList<>();
    if (retention(output, TopicConfig.RETENTION_MS_CONFIG)
        < retention(input, TopicConfig.RETENTION_MS_CONFIG)) {
      warnings.add(
          "%s keeps records for less time than %s. They keep their timestamps, so old ones go at once"
              .formatted(output.name(), input.name()));
    }
    long bytes = retention(output, TopicConfig.RETENTION_BYTES_CONFIG);
    long before = retention(input, TopicConfig.RETENTION_BYTES_CONFIG);
    boolean limited = bytes <= before && bytes < Long.MAX_VALUE;
    boolean unsure = limited && mayCompress.getAsBoolean();
    if (unsure || (limited && (bytes < before || operation == Operation.ENCRYPT))) {
      warnings.add(
          "under its retention.bytes, %s %s hold fewer records than %s"
              .formatted(output.name(), unsure ? "may" : "will", input.name()));
    }
    if (output.cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT)
        && !input.cleansUpBy(TopicConfig.CLEANUP_POLICY_COMPACT)) {
      warnings.add("%s is compacted, but %s is not".formatted(output.name(), input.name()));
    }
    return warnings;
  }

  private static long retention(Cluster.Topic topic, String setting) {
    long limit =
        topic.cleansUpBy(TopicConfig.CLEANUP_POLICY_DELETE) ? topic.number(setting, -1) : -1;
    return limit < 0 ? Long.MAX_VALUE : limit;
  }
}
