package io.s4sigma.cli.train;

import static io.s4sigma.cli.train.DictionaryTrainer.trialKey;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SizeForecastTest {
  private static final byte[] DICTIONARY = MadeUpOrders.dictionary(1);

  @ParameterizedTest
  @CsvSource({", V3", "V1, V3", "V2, V2", "V3, V3"})
  void theSizesAreThoseOfTheFormatThatTheNextKeyGets(Format stored, Format next) {
    SessionWriter old = stored == null ? null : SessionWriter.ordered(trialKey(stored, null), 1);
    List<Sample> samples =
        MadeUpOrders.lines(2, 200).stream()
            .map(line -> line.getBytes(UTF_8))
            .map(value -> new Sample(null, value, false, old == null ? null : old.seal(value)))
            .toList();
    SessionWriter writer = SessionWriter.ordered(trialKey(next, DICTIONARY), 1).compressing();
    long real =
        Math.round(StoredSize.of(samples, sample -> sample.sealedBy(writer)).uncompressed());

    assertThat(String.join("\n", new SizeForecast(samples, DICTIONARY, 1).lines()))
        .containsPattern("with this dictionary +\\d+ +[\\d.]+ +" + real + " ")
        .contains("a key of format " + next.version());
  }
}
