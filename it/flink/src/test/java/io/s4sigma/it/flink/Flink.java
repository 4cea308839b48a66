package io.s4sigma.it.flink;

import static io.s4sigma.it.support.Reading.patiently;
import static io.s4sigma.it.support.Sending.result;

import io.s4sigma.it.flink.Encrypted.Event;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.JobID;
import org.apache.flink.api.common.functions.MapFunction;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.execution.CheckpointType;
import org.apache.flink.runtime.execution.ExecutionState;
import org.apache.flink.runtime.executiongraph.AccessExecutionGraph;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.minicluster.MiniCluster;
import org.apache.flink.runtime.minicluster.MiniClusterConfiguration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** A Flink cluster in this JVM, on 127.0.0.1. Its jobs take a checkpoint only when told to. */
final class Flink implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int PARALLELISM = 2;

  private final MiniCluster cluster;

  Flink() throws Exception {
    Configuration settings = new Configuration();
    settings.setString("rest.address", HOST);
    settings.setString("rest.bind-address", HOST);
    settings.setString("rest.bind-port", "0");
    settings.setString("jobmanager.rpc.address", HOST);
    settings.setString("jobmanager.bind-host", HOST);
    settings.setString("taskmanager.host", HOST);
    settings.setString("taskmanager.bind-host", HOST);
    // Every task goes back to the checkpoint, and not only those that the failed one talks to.
    settings.setString("jobmanager.execution.failover-strategy", "full");
    cluster =
        new MiniCluster(
            new MiniClusterConfiguration.Builder()
                .setConfiguration(settings)
                .setCommonBindAddress(HOST)
                .setNumSlotsPerTaskManager(PARALLELISM)
                .build());
    cluster.start();
  }

  /** A job that starts again after its first failure, and ends at its second. */
  static JobGraph graph(Pipeline pipeline, MapFunction<Event, Event> function, Path checkpoints) {
    Map<String, String> settings =
        Map.of(
            "execution.checkpointing.dir", checkpoints.toUri().toString(),
            "execution.checkpointing.interval", "1 d",
            "execution.checkpointing.min-pause", "1 d",
            "restart-strategy.type", "fixed-delay",
            "restart-strategy.fixed-delay.attempts", "1",
            "restart-strategy.fixed-delay.delay", "0 s",
            // Events then pass through Flink's own serializer, as they do between machines.
            "pipeline.operator-chaining.enabled", "false",
            "pipeline.generic-types", "false");
    var env = new StreamExecutionEnvironment(Configuration.fromMap(settings));
    env.setParallelism(PARALLELISM);
    pipeline.addTo(env, function);
    return env.getStreamGraph().getJobGraph();
  }

  Job submit(JobGraph graph) {
    return new Job(result(cluster.submitJob(graph)).getJobID());
  }

  @Override
  public void close() throws Exception {
    cluster.close();
  }

  /** A job that was submitted. Closing it cancels it. */
  final class Job implements AutoCloseable {
    private final JobID id;

    private Job(JobID id) {
      this.id = id;
    }

    private AccessExecutionGraph state() {
      return result(cluster.getExecutionGraph(id));
    }

    /** Takes a checkpoint, which commits the sink's transactions, and returns its number. */
    long checkpoint() {
      patiently().until(this::everyTaskRuns);
      return result(cluster.triggerCheckpoint(id, CheckpointType.CONFIGURED));
    }

    private boolean everyTaskRuns() {
      for (var task : state().getAllExecutionVertices()) {
        if (task.getExecutionState() != ExecutionState.RUNNING) {
          return false;
        }
      }
      return true;
    }

    /** The number of the checkpoint that the job last started from. */
    long restoredFrom() {
      return state().getCheckpointStatsSnapshot().getLatestRestoredCheckpoint().getCheckpointId();
    }

    /** Waits for the job to fail for good, and returns why it did. */
    Throwable failure() throws Exception {
      return cluster
          .requestJobResult(id)
          .get(2, TimeUnit.MINUTES)
          .getSerializedThrowable()
          .orElseThrow()
          .deserializeError(getClass().getClassLoader());
    }

    @Override
    public void close() {
      if (!state().getState().isGloballyTerminalState()) {
        result(cluster.cancelJob(id));
      }
      result(cluster.requestJobResult(id));
    }
  }
}
