package io.s4sigma.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class ComparisonTest {
  private final List<byte[]> lines =
      IntStream.range(0, 10).mapToObj(i -> new byte[] {(byte) i}).toList();
  private final Comparison comparison = new Comparison(lines, 1, 0);

  private void receive(long offset, int value) {
    comparison.accept(new ConsumerRecord<>("t", 1, offset, null, new byte[] {(byte) value}));
  }

  @Test
  void aChangedLineFailsTheDemo() {
    assertThatThrownBy(() -> receive(1, 5)).hasMessage("line 5 came back changed");
  }

  @Test
  void aRepeatedOrExtraLineFailsTheDemo() {
    receive(0, 1);
    assertThatThrownBy(() -> receive(0, 1)).hasMessageContaining("too often");
    assertThatThrownBy(() -> receive(3, 10)).hasMessageContaining("too often");
  }

  @Test
  void linesLostAtEitherEndAreCounted() {
    receive(1, 4);
    assertThat(comparison.missed(2)).isEqualTo(2);
    assertThatThrownBy(() -> comparison.missed(1)).hasMessage("partition 1 lost 2 of its lines");
  }
}
