package io.s4sigma.bench;

import static io.s4sigma.bench.Figures.row;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.s4sigma.bench.broker.StallTrial;
import io.s4sigma.bench.people.Crowd;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.workload.Dataset;
import io.s4sigma.bench.workload.Effort;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the parts once and briefly. It asserts no speed. */
class SuiteTest {
  private static final List<Dataset> SAMPLES = Dataset.generated();
  private static final Crowd.Size SMALL_CROWD = new Crowd.Size(30_000, 2000, 256);

  private final StringWriter err = new StringWriter();
  @TempDir Path folder;

  @Test
  @Tag("slow")
  void everyPartReportsEveryContender() throws Exception {
    Set<Part> parts =
        EnumSet.complementOf(EnumSet.of(Part.QUOTA, Part.TIMING, Part.PEOPLE, Part.CROWD));
    String out = run(effort(false, false, 0.01), parts, SAMPLES);

    checkSerde(out);
    for (String name :
        List.of("produce 100 B", "consume 100 B", "produce 1 KiB", "consume 1 KiB")) {
      assertThat(row(out, "thousand records/s", name)).hasSize(5);
    }
    for (String name : List.of("seal JSON", "open JSON", "seal Avro", "open Avro")) {
      assertThat(row(out, "ns per record", name)).hasSize(7);
    }
    for (StallTrial.Trouble trouble : StallTrial.Trouble.values()) {
      assertThat(row(out, "sends/s", trouble.label)).hasSize(4).last().isEqualTo(100.0);
    }
    assertThat(row(out, "ns per order", "1 in a document"))
        .hasSize(9)
        .startsWith(178.0, 576.0, 444.0, 936.0);
    checkHiding(out);
    checkStorage(out);
    assertThat(err.toString()).contains("[1/17 ", "[17/17 ");
    if (!err.toString().contains("could not draw the plot")) {
      assertThat(ImageIO.read(folder.resolve("results.png").toFile()).getHeight()).isEqualTo(810);
    }
  }

  @Test
  @Tag("slow")
  void theSerdeIsAlsoTimedWithANewJvmForEachCase() throws Exception {
    checkSerde(run(effort(false, true, 0.01), Set.of(Part.SERDE), List.of()));
  }

  @Test
  @Tag("slow")
  void lostOrderAndSingleRecordsEachCostAWindow() throws Exception {
    String out = run(effort(true, false, 0.1), Set.of(Part.STORAGE), SAMPLES.subList(0, 1));
    assertThat(row(out, "lz4, 6 partitions", "S4, dictionary, unordered").get(0))
        .isGreaterThan(row(out, "lz4, 6 partitions", "S4, dictionary").get(0) + 64);
    assertThat(row(out, "lz4, one record to a batch", "S4, dictionary").get(0))
        .isGreaterThan(row(out, "lz4", "S4, dictionary").get(0) + 128);
    assertThat(row(out, "random values", "100 B, none"))
        .map(bytes -> Math.round(bytes / 10))
        .containsExactly(11L, 14L, 31L, 19L, 19L, 31L);
  }

  /**
   * A slow machine can only lower the share. Without the quota, or with its burst, it is higher.
   */
  @Test
  @Tag("slow")
  void theQuotaHoldsEveryProducerBack() throws Exception {
    String out = run(effort(false, false, 0.25), Set.of(Part.QUOTA), SAMPLES.subList(0, 1));
    assertThat(row(out, "records/s", "JSON").get(6)).isPositive().isLessThan(140);
  }

  @Test
  @Tag("slow")
  void personalKeysAreTimedCachedColdAndInASmallHeap() throws Exception {
    String out = run(effort(false, false, 0.005), Set.of(Part.PEOPLE, Part.CROWD), List.of());
    List<Double> baseline = row(out, "records/s", "no people");
    for (String name : List.of("cached", "in the store, not cached", "new people")) {
      List<Double> row = row(out, "records/s", name);
      assertThat(row.get(1)).isCloseTo(row.get(0) / baseline.get(0), within(0.01));
      assertThat(row.get(3)).isCloseTo(row.get(2) / baseline.get(1), within(0.01));
    }
    for (String name : List.of("produce", "consume")) {
      assertThat(row(out, "crowd", name)).hasSize(2).allMatch(figure -> figure > 0);
    }
    assertThat(err.toString()).contains("[5/5 ");
  }

  @Test
  @Tag("slow")
  void aHeapThatIsTooSmallFailsTheCrowd() {
    Crowd crowd = new Crowd(new Crowd.Size(10, 10, 4));
    assertThatThrownBy(() -> crowd.run(new Progress(new PrintWriter(err), crowd.steps())))
        .hasMessageContaining("did not fit a heap of 4 MiB");
  }

  private static void checkSerde(String out) {
    for (String name : List.of("seal 100 B", "open 100 B", "seal 1 KiB", "open 1 KiB")) {
      List<Double> row = row(out, "ns per record", name);
      assertThat(row).hasSize(8);
      // One round, so the budget's ratio follows from the times: Tink's, format 3's and format 2's.
      assertThat(row.get(6))
          .isCloseTo(
              (row.get(2) - row.get(4)) / row.get(1), within(0.01 + 0.01 * Math.abs(row.get(6))));
    }
  }

  /** The stored sizes show that each case hides just what it says. */
  private static void checkHiding(String out) {
    assertThat(row(out, "ns per record, 100 B", "value alone")).hasSize(4).endsWith(20.0, 20.0);
    assertThat(row(out, "ns per record, 100 B", "and record key")).hasSize(6).endsWith(60.0, 20.0);
    assertThat(row(out, "ns per record, 100 B", "and header")).hasSize(6).endsWith(20.0, 109.0);
    assertThat(row(out, "ns per record, 100 B", "and both")).hasSize(6).endsWith(60.0, 109.0);
  }

  private static void checkStorage(String out) {
    List<Double> plain = row(out, "lz4", "plain");
    List<Double> ours = row(out, "lz4", "S4, dictionary");
    assertThat(ours.get(2))
        .isCloseTo(
            (ours.get(0) / plain.get(0) + ours.get(1) / plain.get(1)) / 2, withinPercentage(2));
    assertThat(List.of("Tink, dictionary", "S4, dictionary", "S4, zstd alone", "Tink", "S4"))
        .map(name -> row(out, "lz4", name).get(0))
        .doesNotHaveDuplicates()
        .isSorted();
  }

  private static Effort effort(boolean allCases, boolean forked, double share) {
    return new Effort(allCases, 1, 1, Duration.ofMillis(1), forked, share);
  }

  private String run(Effort effort, Set<Part> parts, List<Dataset> samples) throws Exception {
    StringWriter out = new StringWriter();
    new Suite(effort, parts, samples, List.of(), SMALL_CROWD, folder)
        .run(new PrintWriter(out), new PrintWriter(err));
    assertThat(folder.resolve("results.md")).hasContent(out.toString());
    return out.toString();
  }
}
