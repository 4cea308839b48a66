package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.internal.KeySchedule;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.lab.internal.experiments.CheckedValue;
import io.s4sigma.lab.internal.experiments.CrossCheck;
import io.s4sigma.lab.internal.experiments.CrossCheck.Shape;
import io.s4sigma.lab.internal.experiments.KeyKind;
import io.s4sigma.lab.internal.experiments.KeyKind.Keys;
import io.s4sigma.lab.internal.records.Binding;
import io.s4sigma.lab.internal.records.ByteStrings;
import io.s4sigma.lab.internal.records.RecordMaker;
import io.s4sigma.lab.internal.records.Value;
import io.s4sigma.lab.internal.selfsync.DerivedKey;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class CrossCheckTest {
  private final RandomGenerator random = new SplittableRandom(1);

  @Test
  void theTunedAndTheGeneralCodeAgreeOnRandomRecords() {
    Run run = Run.lab("compare", "--trials", "5");
    assertThat(run.out())
        .contains("Compared 350 records", ": 0 differ.")
        .containsPattern("format 1 +STREAM +25 +0")
        .containsPattern("format 2, dictionary +ALONE +25 +0")
        .containsPattern("format 3 +WINDOWS +25 +0")
        .containsPattern("format 3, dictionary +STREAM +25 +0");
    assertThat(run.exit()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "FORMAT_1, WINDOWS",
    "FORMAT_2, WINDOWS",
    "FORMAT_2, STREAM",
    "FORMAT_2, ALONE",
    "FORMAT_3, WINDOWS",
    "FORMAT_3, STREAM",
    "FORMAT_3, ALONE"
  })
  void theyAgreeAtTheEdgesOfBlocksAndChunks(KeyKind kind, Shape shape) {
    CrossCheck check = new CrossCheck(kind.generate(random), shape, random);
    for (int length : List.of(0, 1, 15, 16, 31, 32, 33, 127, 128, 2047, 2048, 2049, 4096)) {
      Value value = new Value(ByteStrings.random(length, random), false, Binding.NONE);
      assertThat(check.agreesOn(new CheckedValue(value, Context.NONE)))
          .as("%d bytes", length)
          .isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource
  void theyAgreeWhereverAnInnerRecordEndsInABlockWithEitherLabel(Shape shape) {
    CrossCheck check = new CrossCheck(KeyKind.FORMAT_3.generate(random), shape, random);
    for (int length = 0; length < 48; length++) {
      for (byte[] person : Arrays.asList(null, ByteStrings.random(32, random))) {
        Value value = new Value(ByteStrings.random(length, random), false, Binding.NONE, person);
        assertThat(check.agreesOn(new CheckedValue(value, Context.NONE)))
            .as("%d bytes", length)
            .isTrue();
      }
    }
  }

  @Test
  void aHeaderFromThePublicWriterFollowsFromItsR() {
    Keys keys = KeyKind.FORMAT_3_DICTIONARY.generate(random);
    byte[] bytes = ByteStrings.random(70, random);
    Context context = Context.NONE.bindHeader("email").bindTopic("orders").bindRecordKey(null);
    byte[] record = SessionWriter.unordered(keys.reader()).seal(bytes, context);

    Binding binding = Binding.NONE.topic("orders").recordKey(null).header("email");
    byte[] r = Arrays.copyOfRange(record, 13, 29);
    assertThat(new RecordMaker(keys.general()).alone(r, new Value(bytes, false, binding)))
        .isEqualTo(record);
  }

  @Test
  void theyAgreeWhereverTheTagsInputEndsAroundAChunk() {
    CrossCheck check = new CrossCheck(KeyKind.FORMAT_2.generate(random), Shape.ALONE, random);
    // Beside the extra bytes, the input has 29 of header, 32 of body, and 5 + 4 of framing.
    for (int chunks = 1; chunks <= 2; chunks++) {
      for (int input = 2048 * chunks - 17; input <= 2048 * chunks + 33; input++) {
        byte[] extra = ByteStrings.random(input - 70, random);
        Value value = new Value(new byte[0], false, Binding.NONE.extra(extra));
        assertThat(check.agreesOn(new CheckedValue(value, Context.NONE.bindExtra(extra))))
            .as("%d bytes", input)
            .isTrue();
      }
    }
  }

  @Test
  void aFieldFromThePublicWriterFollowsFromItsR() {
    Keys keys = KeyKind.FORMAT_2_DICTIONARY.generate(random);
    byte[] bytes = ByteStrings.random(70, random);
    Context context = Context.NONE.bindTopic("orders").bindField("card");
    byte[] record = SessionWriter.unordered(keys.reader()).seal(bytes, context);

    Value value = new Value(bytes, false, Binding.NONE.topic("orders").field("card"));
    byte[] r = Arrays.copyOfRange(record, 13, 29);
    assertThat(new RecordMaker(keys.general()).alone(r, value)).isEqualTo(record);
  }

  @ParameterizedTest
  @EnumSource
  void aDictionaryThatOneSideLeavesOutOfTheKeyIsAFinding(Shape shape) {
    byte[] key = ByteStrings.random(32, random);
    Keys keys =
        new Keys(
            new KeySchedule(Format.V2, key, Dictionary.NONE),
            S4Key.format2(key),
            DerivedKey.of(2, key, new byte[8]));
    CompareCommand.Row row = CompareCommand.compare(KeyKind.FORMAT_2, shape, 1, () -> keys, random);

    StringWriter out = new StringWriter();
    assertThat(CompareCommand.report(new PrintWriter(out), List.of(row))).isEqualTo(1);
    assertThat(out.toString()).contains("Compared 5 records", ": 5 differ.");
  }

  @ParameterizedTest
  @EnumSource
  void aWriterThatAloneHasAnotherKeyIsNoticed(Shape shape) {
    Keys keys = KeyKind.FORMAT_2.generate(random);
    Keys mixed =
        new Keys(KeyKind.FORMAT_2.generate(random).writer(), keys.reader(), keys.general());
    assertThat(
            new CrossCheck(mixed, shape, random)
                .agreesOn(CheckedValue.random(Format.V2, 5, random)))
        .isFalse();
  }

  @ParameterizedTest
  @EnumSource
  void aContextThatOnlyTheTagShowsToDifferIsNoticed(Shape shape) {
    CrossCheck check = new CrossCheck(KeyKind.FORMAT_2.generate(random), shape, random);
    Value value = new Value(new byte[5], false, Binding.NONE.field("a"));
    assertThat(check.agreesOn(new CheckedValue(value, Context.NONE.bindField("a")))).isTrue();
    assertThat(check.agreesOn(new CheckedValue(value, Context.NONE.bindField("b")))).isFalse();
  }
}
