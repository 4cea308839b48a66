package io.s4sigma.bench.people;

import io.s4sigma.bench.broker.CheckedProducer;
import io.s4sigma.bench.broker.ShortLivedTopics;
import io.s4sigma.bench.contenders.Contender;
import io.s4sigma.bench.report.Progress;
import io.s4sigma.bench.report.Sample;
import io.s4sigma.bench.report.Section;
import io.s4sigma.bench.report.Table;
import io.s4sigma.bench.workload.Effort;
import io.s4sigma.bench.workload.Experiment;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.KafkaConsumer;

/** Records a second under personal keys, beside the same records under the topic's key. */
public final class PeopleRates implements Experiment {
  private enum Case {
    /** Once for each person. It is to the baseline what {@link #STORED} is to {@link #CACHED}. */
    PRELUDE(""),
    BASELINE("no people"),
    STORED("in the store, not cached"),
    NEW_SESSION("cached, first in a session"),
    CACHED("cached"),
    NEW("new people");

    final String label;

    Case(String label) {
      this.label = label;
    }
  }

  private static final List<Case> WITHOUT_PEOPLE = List.of(Case.PRELUDE, Case.BASELINE);
  private static final List<Case> WITH_PEOPLE =
      List.of(Case.STORED, Case.NEW_SESSION, Case.CACHED, Case.NEW);

  private final Random random = new Random(1);
  private final Map<Case, Sample> produced = new EnumMap<>(Case.class);
  private final Map<Case, Sample> consumed = new EnumMap<>(Case.class);
  private final int rounds;
  private final int people;
  private final int records;
  private final int newcomers;
  private int known;

  public PeopleRates(Effort effort) {
    rounds = effort.rounds();
    people = effort.records(100_000);
    records = effort.records(600_000);
    newcomers = effort.records(3000);
    known = people;
  }

  @Override
  public int steps() {
    return 2 + rounds;
  }

  @Override
  public Section run(Progress progress) {
    progress.begin("people: filling the store");
    try (FilledStore store = FilledStore.start(people);
        EmbeddedKafka kafka = ShortLivedTopics.broker()) {
      for (int round = -1; round < rounds; round++) {
        progress.begin("people" + (round < 0 ? ", warming up" : ""));
        // Neither always follows the other.
        for (boolean personal : List.of(round % 2 == 0, round % 2 != 0)) {
          Map<String, Object> settings = kafka.clientSettings();
          settings.putAll(Contender.S4.newKey());
          settings.putAll(personal ? store.settings() : Map.of());
          trial(kafka, settings, personal ? WITH_PEOPLE : WITHOUT_PEOPLE, round >= 0);
        }
        store.requirePeople(known);
      }
      return new Section("People", report(store), "", Map.of());
    }
  }

  /** The writer is closed before the reader is made, so that each starts with an empty cache. */
  private void trial(
      EmbeddedKafka kafka, Map<String, Object> settings, List<Case> cases, boolean counts) {
    try (ShortLivedTopics topics = new ShortLivedTopics(kafka)) {
      Map<Case, Pass> passes = new LinkedHashMap<>();
      cases.forEach(
          next -> passes.put(next, new Pass(topics.create(Pass.PARTITIONS), leadIn(next))));
      try (CheckedProducer writer = Pass.writer(settings)) {
        passes.forEach(
            (next, pass) -> note(produced, next, pass.write(writer, draw(next)), counts));
      }
      try (KafkaConsumer<byte[], byte[]> reader = Pass.reader(settings)) {
        passes.forEach((next, pass) -> note(consumed, next, pass.read(reader), counts));
      }
    }
  }

  /** Each topic has new sessions, and a person's first record in one is a case of its own. */
  private int leadIn(Case next) {
    return (next == Case.BASELINE || next == Case.CACHED) ? people : 0;
  }

  private IntStream draw(Case next) {
    return switch (next) {
      case PRELUDE, STORED, NEW_SESSION -> shuffled();
      case BASELINE, CACHED ->
          IntStream.of(IntStream.concat(shuffled(), random.ints(records, 0, people)).toArray());
      case NEW -> {
        known += newcomers;
        yield IntStream.range(known - newcomers, known);
      }
    };
  }

  private IntStream shuffled() {
    List<Integer> all = new ArrayList<>(IntStream.range(0, people).boxed().toList());
    Collections.shuffle(all, random);
    return all.stream().mapToInt(Integer::intValue);
  }

  private static void note(Map<Case, Sample> rates, Case done, double rate, boolean counts) {
    if (counts) {
      of(rates, done).add(rate);
    }
  }

  private static Sample of(Map<Case, Sample> rates, Case which) {
    return rates.computeIfAbsent(which, unused -> new Sample());
  }

  private String report(FilledStore store) {
    Table table =
        Table.of("records/s", List.of("produce", "/ no people", "consume", "/ no people"));
    for (Case row : List.of(Case.BASELINE, Case.CACHED, Case.NEW_SESSION, Case.STORED, Case.NEW)) {
      List<String> cells = new ArrayList<>();
      for (Map<Case, Sample> rates : List.of(produced, consumed)) {
        cells.add(of(rates, row).format("%,.0f"));
        Sample ratio = of(rates, row).over(of(rates, Case.BASELINE));
        cells.add(row == Case.BASELINE ? "" : ratio.format("%.3f"));
      }
      table.add(row.label, cells);
    }
    return String.format(
        Locale.ROOT,
        "%,d people in random order, values of 100 B, and %s with fsync on.\n\n%s",
        people,
        store.version(),
        table);
  }
}
