package io.s4sigma.streams.position;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.streams.cluster.Cluster;
import io.s4sigma.streams.cluster.LogReader;
import io.s4sigma.streams.cluster.TopicSnapshot.Bounds;
import io.s4sigma.streams.job.AppSettings;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TopicAuthorizationException;

/** Refuses an output that holds records for which the group has no receipt. */
record UnbegunCheck(AppSettings settings, Cluster cluster) {
  /** These inputs alone write these outputs, and the group seems to have copied nothing there. */
  void check(List<Bounds> inputs, List<Bounds> outputs) {
    List<Bounds> written = outputs.stream().filter(out -> out.end() > 0).toList();
    if (written.isEmpty()) {
      return;
    }
    // A running instance may have gone on since. It commits a position before it writes anything.
    Map<TopicPartition, OffsetAndMetadata> now =
        cluster.settled(settings.id().name(), inputs.stream().map(Bounds::partition).toList());
    Bounds unread = null;
    for (Bounds in : inputs) {
      OffsetAndMetadata position = now.get(in.partition());
      if (position == null) {
        throw withoutPosition(in, written.get(0));
      }
      if (position.offset() < in.end()) {
        unread = in;
      }
    }
    // Without transactions, this is what a crash before the first commit leaves.
    if (unread == null
        || !settings.exactlyOnce()
        || now.values().stream().anyMatch(position -> Receipt.of(position) != null)) {
      return;
    }
    for (Bounds out : written) {
      if (holdsRecords(out)) {
        throw Failure.usage(
            "%s holds records that the group %s has not copied, so those of %s would be repeated or mixed with others"
                .formatted(out.partition(), settings.id(), unread.partition()),
            "go on with the command and --application-id that wrote them, or "
                + settings.id().newCopy());
      }
    }
  }

  private Failure withoutPosition(Bounds in, Bounds out) {
    return Failure.usage(
        ("%s has been written to, but the group %s has no position in %s. Either the input was"
                + " deleted and made anew, and the output may lack the old one's last records;"
                + " or the position is lost, and records would be repeated; or the output holds"
                + " other records")
            .formatted(out.partition(), settings.id(), in.partition()),
        "%s. If another --application-id wrote the output, go on with that one. 's4 streams verify' says whether the copy is complete as it is"
            .formatted(settings.id().newCopy()));
  }

  /** A first run that failed has left only aborted ones. */
  private boolean holdsRecords(Bounds out) {
    try (LogReader reader = new LogReader(settings.connection(), "check")) {
      return reader.seek(out.partition(), out.first(), out.stable()).next() != null;
    } catch (TopicAuthorizationException e) {
      throw Failure.unable(
          "cannot tell whether %s holds only aborted records".formatted(out.partition()),
          "give the user in --command-config an ACL to read " + out.partition().topic());
    }
  }
}
