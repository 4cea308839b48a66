package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.outcome;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Records.Style;
import io.s4sigma.cipher.format.Format;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class RoundTripTest {
  @Property(seed = "1", tries = 200)
  void anyValuesComeBackUnderAnyKeyAndInterval(
      @ForAll @Size(32) byte[] secret,
      @ForAll Format format,
      @ForAll @IntRange(max = 5) int interval,
      @ForAll @Size(max = 10) List<byte[]> values) {
    S4Key key = S4Key.inFormat(format, secret, null);
    SessionWriter writer = SessionWriter.ordered(key, interval);
    RecordReader reader = new RecordReader(key);
    for (byte[] value : values) {
      assertThat(reader.open(writer.seal(value))).isEqualTo(value);
    }
  }

  @Property(seed = "5")
  void everyLengthComesBackEvenIfItLooksLikePadding(@ForAll Style style) {
    SessionWriter writer = style.writer(0);
    RecordReader reader = style.reader();
    Context field = Context.NONE.bindField("f");
    Context header = Context.NONE.bindHeader("h");
    for (int length = 0; length < 4200; length++) {
      byte[] value = length % 2 == 0 ? bytes(length, length) : new byte[length];
      if (length % 3 == 1) {
        value[length - 1] = (byte) 0x80;
      }
      assertThat(reader.open(style.seal(writer, value))).isEqualTo(value);
      Context alone = style.sealsHeaders() && length % 4 < 2 ? header : field;
      assertThat(reader.open(style.seal(writer, value, false, alone), alone)).isEqualTo(value);
      if (length >= 5) {
        value[0] = 0;
        assertThat(reader.open(style.seal(writer, value, true, Context.NONE))).isEqualTo(value);
      }
    }
  }

  @Property(seed = "2", tries = 100)
  void anyAmountOfPaddingIsRead(
      @ForAll Style style,
      @ForAll @IntRange(max = 5000) int length,
      @ForAll @IntRange(min = 1, max = 400) int blocks) {
    byte[] value = bytes(length, length);
    byte[] record =
        Session.open(style.key.schedule)
            .seal(new Payload(value, false, new byte[0], null), Layout.WINDOW, blocks);
    assertThat(style.reader().open(record)).isEqualTo(value);
  }

  @Property(seed = "3", tries = 50)
  void aReaderThatJoinsAnywhereMissesAtMostTwoRecords(
      @ForAll Style style, @ForAll @Size(12) List<@IntRange(max = 200) Integer> lengths) {
    SessionWriter writer = style.writer(0);
    List<byte[]> records = lengths.stream().map(n -> style.seal(writer, bytes(n, n))).toList();
    for (int join = 0; join < records.size(); join++) {
      RecordReader reader = style.reader();
      for (int i = join; i < records.size(); i++) {
        byte[] record = records.get(i);
        if (i >= join + 2 || outcome(() -> reader.open(record)) != Outcome.NOT_SYNCHRONIZED) {
          assertThat(reader.open(record)).isEqualTo(bytes(lengths.get(i), lengths.get(i)));
        }
      }
    }
  }

  @Property(seed = "4", tries = 100)
  void noOrderOfReadingGivesAWrongValue(@ForAll Style style, @ForAll long seed) {
    Random random = new Random(seed);
    SessionWriter writer = style.writer(random.nextInt(8));
    List<byte[]> values = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      values.add(bytes(random.nextLong(), random.nextInt(150)));
    }
    List<byte[]> records = values.stream().map(value -> style.seal(writer, value)).toList();
    RecordReader reader = style.reader();
    for (int step = 0; step < 100; step++) {
      int i = random.nextInt(records.size());
      Outcome outcome =
          outcome(() -> assertThat(reader.open(records.get(i))).isEqualTo(values.get(i)));
      assertThat(outcome).isIn(null, Outcome.NOT_SYNCHRONIZED);
    }
  }

  @Property(seed = "7")
  void aRecordInsideALargerArrayIsReadAndLeftAsItWas(@ForAll Style style) {
    byte[] value = {0, 0, 0, 0, 7, 1, 2, 3};
    byte[] record = style.seal(style.writer(1), value, true, Context.NONE);
    byte[] batch = bytes(5, record.length + 30);
    System.arraycopy(record, 0, batch, 13, record.length);
    byte[] before = batch.clone();
    assertThat(style.reader().open(batch, 13, record.length, Context.NONE)).isEqualTo(value);
    assertThat(batch).isEqualTo(before);
  }

  @Property(seed = "6")
  void threadsMayShareAWriterAndAReader(@ForAll Style style) {
    SessionWriter writer = style.writer(1);
    RecordReader reader = style.reader();
    assertThat(
            IntStream.range(0, 20_000)
                .parallel()
                .mapToObj(Records::order)
                .filter(value -> Arrays.equals(reader.open(style.seal(writer, value)), value))
                .count())
        .isEqualTo(20_000);
  }
}
