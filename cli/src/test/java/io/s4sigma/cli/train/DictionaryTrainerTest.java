package io.s4sigma.cli.train;

import static io.s4sigma.cli.train.DictionaryTrainer.train;
import static io.s4sigma.cli.train.DictionaryTrainer.trialKey;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cli.train.DictionaryTrainer.Trained;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DictionaryTrainerTest {
  private static double sealed(byte[] dictionary, List<byte[]> values) {
    SessionWriter writer = SessionWriter.unordered(trialKey(dictionary)).compressing();
    return values.stream().mapToInt(value -> writer.seal(value).length).average().orElseThrow();
  }

  /** Values made of four phrases each, out of so many of 32 random bytes. */
  private static List<byte[]> ofPhrases(int phrases) {
    Random random = new Random(1);
    byte[] all = new byte[32 * phrases];
    random.nextBytes(all);
    List<byte[]> values = new ArrayList<>();
    while (values.size() < 2000) {
      byte[] value = new byte[128];
      for (int at = 0; at < value.length; at += 32) {
        System.arraycopy(all, 32 * random.nextInt(phrases), value, at, 32);
      }
      values.add(value);
    }
    return values;
  }

  @Test
  void theSameSamplesGiveTheSameDictionary() {
    assertThat(MadeUpOrders.dictionary(1))
        .isEqualTo(MadeUpOrders.dictionary(1))
        .isNotEqualTo(MadeUpOrders.dictionary(2));
  }

  @Test
  void itsFigureIsTheSealedSizeOfTheLastFifth() {
    List<byte[]> values = MadeUpOrders.values(1, 500);
    Trained trained = train(values);
    List<byte[]> last = values.subList(400, 500);
    assertThat(trained.sealedBytes())
        .isEqualTo(sealed(trained.dictionary(), last))
        .isLessThan(sealed(null, last) - 64);
  }

  @Test
  void theSizeFollowsWhatThereIsToLearn() {
    assertThat(train(ofPhrases(8)).dictionary().length).isLessThanOrEqualTo(2 << 10);
    assertThat(train(ofPhrases(200)).dictionary().length).isBetween(8 << 10, 128 << 10);
  }

  @Test
  void heldOutValuesAreNotLearned() {
    List<byte[]> values = new ArrayList<>(MadeUpOrders.values(1, 400));
    byte[] secret = new byte[200];
    new Random(1).nextBytes(secret);
    values.addAll(Collections.nCopies(100, secret));
    assertThat(sealed(train(values).dictionary(), List.of(secret)))
        .isEqualTo(sealed(null, List.of(secret)));
  }

  @Test
  void everyShortRunGivesItsShareOfHeldOutSamples() {
    List<Sample> one = List.of(Sample.plain(null, new byte[1], false));
    SampleSplit split = SampleSplit.of(Stream.generate(() -> one).limit(100).toList());
    assertThat(split.heldOut()).hasSize(20);
    assertThat(split.learned()).hasSize(80);
  }

  @Test
  void emptyValuesAtTheStartDoNotCrashZstd() {
    List<byte[]> values = new ArrayList<>(Collections.nCopies(700, new byte[0]));
    values.addAll(MadeUpOrders.values(1, 300));
    assertThat(train(values).dictionary()).isNotEmpty();
  }

  @Test
  void aFewTinyValuesAmongEmptyOnesDoNotCrashZstd() {
    for (int tiny = 1; tiny <= 10; tiny++) {
      List<byte[]> values = new ArrayList<>(Collections.nCopies(tiny, new byte[1]));
      values.addAll(Collections.nCopies(100, new byte[0]));
      assertThatThrownBy(() -> train(values)).hasMessageContaining("nothing to learn");
    }
  }

  @Test
  void tooFewTooManyOrEmptySamplesAreRefused() {
    assertThatThrownBy(() -> train(MadeUpOrders.values(1, 99)))
        .hasMessage("too few samples: there are 99, and training needs 100");
    assertThatThrownBy(() -> train(Collections.nCopies(129, new byte[1 << 19])))
        .hasMessageContaining("more than 64 MiB");
    assertThatThrownBy(() -> train(Collections.nCopies(100, new byte[0])))
        .hasMessageContaining("nothing to learn");
  }
}
