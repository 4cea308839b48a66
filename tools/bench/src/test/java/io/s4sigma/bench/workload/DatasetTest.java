package io.s4sigma.bench.workload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.train.DictionaryTrainer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatasetTest {
  private final List<byte[]> orders = Stream.generate(new Orders()::json).limit(300).toList();
  @TempDir Path folder;

  @Test
  void theFirstThirdTrainsAndOnlyTheRestIsMeasured() throws IOException {
    Dataset sample = Dataset.read(List.of(write("shop.eu.jsonl", orders))).get(0);
    assertThat(sample.name()).isEqualTo("shop.eu");
    assertThat(sample.dictionary())
        .isEqualTo(DictionaryTrainer.train(orders.subList(0, 100)).dictionary());
    assertThat(sample.values()).containsExactlyElementsOf(orders.subList(100, 300));
    assertThat(sample.spread(2)).containsExactly(orders.get(100), orders.get(200));
    assertThat(sample.spread(1000)).containsExactlyElementsOf(sample.values());
  }

  @Test
  void filesOfTheSameNameKeepTheirOwnColumns() throws IOException {
    assertThat(Dataset.read(List.of(write("a.json", orders), write("a.txt", orders))))
        .extracting(Dataset::name)
        .containsExactly("a (1)", "a (2)");
  }

  @Test
  void aFileThatCannotBeMeasuredIsNamedWithTheCause() throws IOException {
    Path few = write("few", orders.subList(0, 299));
    assertThatThrownBy(() -> Dataset.read(List.of(few)))
        .hasMessageContainingAll("first third of " + few, "too few");
    Path large = Files.writeString(folder.resolve("large"), "x".repeat((256 << 10) + 1));
    assertThatThrownBy(() -> Dataset.read(List.of(large)))
        .hasMessage("value 1 of " + large + " is over 256 KiB");
    assertThatThrownBy(() -> Dataset.read(Collections.nCopies(11, few)))
        .hasMessageContaining("up to 10");
  }

  private Path write(String name, List<byte[]> values) throws IOException {
    return Files.write(
        folder.resolve(name), values.stream().map(value -> new String(value, UTF_8)).toList());
  }
}
