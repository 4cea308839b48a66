package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY_3;
import static io.s4sigma.cipher.Records.PERSON;
import static io.s4sigma.cipher.Records.bytes;
import static io.s4sigma.cipher.Records.order;
import static io.s4sigma.cipher.Records.outcome;
import static io.s4sigma.cipher.SessionWriter.MAX_VALUE_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.s4sigma.cipher.Records.Style;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import io.s4sigma.cipher.people.PersonalKey;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Format 3's headers, personal keys and limits, as far as no vector pins them. */
class Format3Test {
  private static final Context HEADER = Context.NONE.bindHeader("email");

  @Test
  void aHeaderStandsAloneAndIsNeverCompressed() {
    SessionWriter writer = Style.FORMAT_3_DICTIONARY.writer(0);

    assertThat(Header.parse(writer.seal(order(1), HEADER)).flags()).isEqualTo(Layout.ALONE);
    assertThat(writer.seal(new byte[14], HEADER)).hasSize(77);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> writer.sealAfterSchemaPrefix(order(1), HEADER));
    assertThat(Header.parse(writer.seal(order(1))).sequence()).isZero();
  }

  @ParameterizedTest
  @EnumSource(names = {"FORMAT_1", "FORMAT_2"})
  void anOlderKeySealsNoHeaderAndForNoPersonAndItsValuesOpenAsNoHeader(Style style) {
    SessionWriter writer = style.writer(1);

    assertThat(outcome(() -> writer.seal(order(1), HEADER))).isEqualTo(Outcome.MISCONFIGURED);
    assertThat(outcome(() -> writer.sealFor(PERSON, order(1), false, Context.NONE)))
        .isEqualTo(Outcome.MISCONFIGURED);
    byte[] value = writer.seal(order(1));
    assertThat(outcome(() -> new RecordReader(style.key).open(value, HEADER)))
        .isEqualTo(Outcome.NOT_AUTHENTIC);
  }

  @Test
  void anErasureHoldsAtOnceAndSparesTheRestOfTheStream() {
    PersonalKey other = new PersonalKey(bytes(8, 32));
    PeopleInMemory people = new PeopleInMemory();
    people.put(PERSON.id(), PERSON);
    people.put(other.id(), other);
    SessionWriter writer = SessionWriter.ordered(KEY_3, 0);
    RecordReader reader = new RecordReader(KEY_3).withPeople(people);
    byte[] first = writer.sealFor(PERSON, order(1), false, Context.NONE);
    byte[] second = writer.sealFor(PERSON, order(2), false, Context.NONE);
    assertThat(reader.open(first)).isEqualTo(order(1));

    people.erase(PERSON.id());

    assertThat(outcome(() -> reader.open(first))).isEqualTo(Outcome.ERASED);
    assertThat(outcome(() -> reader.open(second))).isEqualTo(Outcome.ERASED);
    assertThat(reader.open(writer.sealFor(other, order(3), false, Context.NONE)))
        .isEqualTo(order(3));
    assertThat(reader.open(writer.seal(order(4)))).isEqualTo(order(4));
  }

  /** With a personal label, it fills both blocks that a body may have beyond 128 MiB. */
  @Test
  void theLargestValueComesBackAndABodyOfOneMoreBlockIsRefused() {
    SessionWriter writer = SessionWriter.unordered(KEY_3);
    assertThat(outcome(() -> writer.seal(new byte[MAX_VALUE_BYTES + 1])))
        .isEqualTo(Outcome.TOO_LARGE);
    byte[] record = writer.sealFor(PERSON, largest(), false, Context.NONE);
    RecordReader reader = Style.PERSONAL.reader();

    assertThat(Header.parse(record).bodyBytes()).isEqualTo(MAX_VALUE_BYTES + 64);
    assertThat(Arrays.mismatch(reader.open(record), largest())).isEqualTo(-1);
    assertThat(outcome(() -> reader.open(Arrays.copyOf(record, record.length + 32))))
        .isEqualTo(Outcome.TOO_LARGE);
  }

  private static byte[] largest() {
    byte[] value = new byte[MAX_VALUE_BYTES];
    System.arraycopy(bytes(1, 9999), 0, value, value.length - 9999, 9999);
    return value;
  }

  @Test
  void anAuthenticPayloadOfOneMoreByteIsRefusedThoughItsBodyIsAllowed() {
    byte[] record =
        Session.open(KEY_3.schedule)
            .seal(
                new Payload(new byte[MAX_VALUE_BYTES + 1], false, new byte[0], null),
                Layout.WINDOW,
                1);

    assertThat(Header.parse(record).bodyBytes()).isEqualTo(MAX_VALUE_BYTES + 32);
    assertThat(outcome(() -> new RecordReader(KEY_3).open(record))).isEqualTo(Outcome.TOO_LARGE);
  }

  /** More threads than a key keeps workers for, so that some meet in one slot. */
  @Test
  void threadsMayShareAKeyForEveryKindOfRecord() throws Exception {
    SessionWriter shared = SessionWriter.unordered(KEY_3);
    RecordReader reader = Style.PERSONAL.reader();
    List<Callable<Integer>> tasks =
        IntStream.range(0, 80)
            .<Callable<Integer>>mapToObj(thread -> () -> roundTrips(thread, shared, reader))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(tasks.size());
    try {
      for (Future<Integer> right : threads.invokeAll(tasks)) {
        assertThat(right.get()).isEqualTo(300);
      }
    } finally {
      threads.shutdown();
    }
  }

  private static int roundTrips(int thread, SessionWriter shared, RecordReader reader) {
    SessionWriter own = SessionWriter.ordered(KEY_3, 0);
    int right = 0;
    for (int i = 0; i < 300; i++) {
      byte[] value = order(1000 * thread + i);
      SessionWriter writer = i % 2 == 0 ? own : shared;
      Context context = i % 3 == 0 ? HEADER : Context.NONE;
      byte[] record =
          i % 5 == 0 ? writer.sealFor(PERSON, value, false, context) : writer.seal(value, context);
      right += Arrays.equals(reader.open(record, context), value) ? 1 : 0;
    }
    return right;
  }
}
