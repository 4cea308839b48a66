package io.s4sigma.streams.position;

import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.job.AppSettings;
import io.s4sigma.streams.job.ApplicationId;
import io.s4sigma.streams.job.ApplicationId.Origin;
import io.s4sigma.streams.job.Job;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Keeps a copy out of another application's group, which would then skip what the copy has read.
 * Such a group need not have a position in the input for {@link GroupCheck} to refuse.
 */
record GroupOwner(Job job, AppSettings settings, Cluster cluster) {
  void refuseAnothers(Map<TopicPartition, OffsetAndMetadata> positions) {
    ApplicationId id = settings.id();
    if (id.origin() == Origin.DEFAULT || positions.values().stream().anyMatch(Receipt::isOurs)) {
      return;
    }
    if (!cluster.members(id.name()).stream().allMatch(it -> it.endsWith(CopyConsumer.BADGE))) {
      throw id.refused("is in use by another application");
    }
    if (!positions.isEmpty()
        && positions.keySet().stream().noneMatch(each -> job.rule().reads(each.topic()))) {
      throw id.refused(
          "reads " + positions.keySet().iterator().next().topic() + ", and is not this copy's");
    }
  }

  /**
   * A file of settings is often an application's own, whereas a flag was typed for this command. So
   * for a file, signs that prove less are enough.
   */
  void refuseAnApplicationsFile(Map<TopicPartition, OffsetAndMetadata> positions) {
    ApplicationId id = settings.id();
    if (id.origin() != Origin.FILE || !positions.isEmpty()) {
      return;
    }
    if (settings.namesSerdes()) {
      throw id.refused("may be an application's: the file also names serdes, and a copy has none");
    }
    // An instance that came and went just now has left a position.
    if (cluster.wasLeftByItsMembers(id.name()) && cluster.committed(id.name()).isEmpty()) {
      throw id.refused("has had members that left no position, so it may be an application's");
    }
  }
}
