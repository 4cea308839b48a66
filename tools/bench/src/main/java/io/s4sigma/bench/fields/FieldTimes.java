package io.s4sigma.bench.fields;

import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Sample;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.cipher.format.Format;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What three encrypted fields of ten add to Jackson's own round trip, in documents of growing size.
 * The contenders take turns in this JVM.
 */
public final class FieldTimes implements Experiment {
  private static final List<Integer> ORDERS_IN_A_DOCUMENT = List.of(1, 10, 100, 1000, 10_000);
  private static final int ORDERS_IN_A_PASS = 20_000;
  private static final int WARM_UPS = 20;

  private final Effort effort;

  public FieldTimes(Effort effort) {
    this.effort = effort;
  }

  @Override
  public int steps() {
    return 1;
  }

  @Override
  public Section run(Progress progress) {
    progress.begin("fields");
    Table table =
        Table.of(
            "ns per order",
            List.of(
                "bytes",
                "format 3, bytes",
                "format 2, bytes",
                "format 1, bytes",
                "Jackson",
                "with format 3"),
            "format 3 / Jackson",
            "format 2 / Jackson",
            "format 1 / Jackson");
    try (RoundTrips plain = RoundTrips.plain();
        RoundTrips format3 = RoundTrips.encrypted(Format.V3);
        RoundTrips format2 = RoundTrips.encrypted(Format.V2);
        RoundTrips format1 = RoundTrips.encrypted(Format.V1)) {
      List<RoundTrips> contenders = List.of(plain, format3, format2, format1);
      measure(contenders, 1, effort.records(WARM_UPS));
      for (int orders : ORDERS_IN_A_DOCUMENT) {
        List<Sample> nanos = measure(contenders, orders, 3 * effort.rounds());
        table.add(
            whole(orders) + " in a document",
            List.of(
                whole(plain.storedBytes(orders)),
                whole(format3.storedBytes(orders)),
                whole(format2.storedBytes(orders)),
                whole(format1.storedBytes(orders)),
                whole(nanos.get(0).median()),
                whole(nanos.get(1).median())),
            nanos.get(1).over(nanos.get(0)).format("%.1f"),
            nanos.get(2).over(nanos.get(0)).format("%.1f"),
            nanos.get(3).over(nanos.get(0)).format("%.1f"));
      }
    }
    return new Section("Encrypted fields", table.toString(), "", Map.of());
  }

  private List<Sample> measure(List<RoundTrips> contenders, int orders, int rounds) {
    List<Sample> nanos = contenders.stream().map(unused -> new Sample()).toList();
    int documents = Math.max(1, effort.records(ORDERS_IN_A_PASS) / orders);
    for (int round = 0; round < rounds; round++) {
      for (int turn = 0; turn < contenders.size(); turn++) {
        int at = (round + turn) % contenders.size();
        nanos.get(at).add(contenders.get(at).nanosPerOrder(orders, documents));
      }
    }
    return nanos;
  }

  private static String whole(double figure) {
    return String.format(Locale.ROOT, "%,.0f", figure);
  }
}
