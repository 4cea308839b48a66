package io.s4sigma.bench.serde;

import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Values;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * A case of {@link SerdeBenchmark}, which JMH runs in a new JVM each time.
 *
 * @param java the launcher of another JDK, or null for this one
 */
record JmhFork(String method, int bytes, int threads, int partitions, @Nullable Path java) {
  private static final int WARM_UPS = 24;
  private static final int ITERATIONS = 5;

  /** The median iteration's time and allocation for one record, and the JDK that ran it. */
  record Result(double nanos, double allocated, String jdk) {}

  String name() {
    return method
        + " "
        + Values.size(bytes)
        + (threads == 1 ? "" : ", " + threads + " threads")
        + (partitions == 1 ? "" : ", " + partitions + " partitions");
  }

  Result run(Contender contender, Effort effort, PrintStream log) throws RunnerException {
    TimeValue time = TimeValue.milliseconds(effort.iteration().toMillis());
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(SerdeBenchmark.class.getName() + "." + method + "$")
            .param("contender", contender.name())
            .param("bytes", Integer.toString(bytes))
            .param("partitions", Integer.toString(partitions))
            .threads(threads)
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            // Two threads may leave the compiler no core of its own.
            .warmupIterations(WARM_UPS * threads)
            .warmupTime(time)
            .measurementIterations(ITERATIONS)
            .measurementTime(time)
            .forks(effort.forked() ? 1 : 0)
            .jvmArgs("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch", "-XX:+UseG1GC")
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true);
    if (bytes > SerdeBenchmark.SMALL_BYTES) {
      // Or the peer's large values run without the processor's AES instructions for seconds.
      options.jvmArgsAppend("-XX:CompileThresholdScaling=0.05");
    }
    if (java != null) {
      options.jvm(java.toString());
    }
    RunResult result =
        new Runner(
                options.build(), OutputFormatFactory.createFormatInstance(log, VerboseMode.NORMAL))
            .runSingle();
    var allocation = result.getSecondaryResults().get("gc.alloc.rate.norm");
    return new Result(
        result.getPrimaryResult().getStatistics().getPercentile(50),
        allocation == null ? Double.NaN : allocation.getStatistics().getPercentile(50),
        result.getParams().getJdkVersion());
  }
}
