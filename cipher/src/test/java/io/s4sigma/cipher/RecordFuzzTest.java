package io.s4sigma.cipher;

import static io.s4sigma.cipher.Records.KEY;
import static io.s4sigma.cipher.Records.KEY_2;
import static io.s4sigma.cipher.Records.KEY_3;
import static io.s4sigma.cipher.Records.PEOPLE;
import static io.s4sigma.cipher.Records.PERSON;
import static io.s4sigma.cipher.Records.bytes;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.internal.Alone;
import io.s4sigma.cipher.internal.Payload;
import io.s4sigma.cipher.internal.Session;
import io.s4sigma.cipher.internal.zstd.Compression;
import io.s4sigma.cipher.internal.zstd.Dictionary;
import io.s4sigma.cipher.people.PersonalKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs its seeds as a plain test, and fuzzes from them when JAZZER_FUZZ=1. */
class RecordFuzzTest {
  private static final byte[] VALUE = {0, 0, 0, 0, 1, 2, 3};
  private static final List<S4Key> KEYS = List.of(KEY, KEY_2, KEY_3);
  private static final List<byte[]> GENUINE = genuine();

  private static List<byte[]> genuine() {
    List<byte[]> records = new ArrayList<>();
    KEYS.forEach(key -> records.addAll(session(key, null)));
    records.addAll(session(KEY_3, PERSON));
    records.addAll(alone(KEY_2, null));
    records.addAll(alone(KEY_3, null));
    records.addAll(alone(KEY_3, PERSON));
    return records;
  }

  private static List<byte[]> session(S4Key key, PersonalKey person) {
    List<byte[]> records = new ArrayList<>();
    Session session = new Session(key.schedule, person == null ? 1 : 2, bytes(2, 32));
    int stream = key.equals(KEY) ? 0 : Layout.STREAM;
    for (int i = 0; i < 6; i++) {
      int flags = stream | (i % 2 == 0 ? Layout.WINDOW : 0);
      records.add(
          session.seal(new Payload(VALUE, i >= 3, new byte[0], person), flags, 2, bytes(i, 8)));
    }
    return records;
  }

  private static List<byte[]> alone(S4Key key, PersonalKey person) {
    byte[] frame = Compression.compress(Dictionary.NONE, VALUE, 0);
    Payload plain = new Payload(VALUE, true, new byte[0], person);
    Payload packed = new Payload(frame, false, new byte[0], person);
    return List.of(
        Alone.seal(key.schedule, bytes(3, 16), plain, Layout.ALONE),
        Alone.seal(key.schedule, bytes(4, 16), packed, Layout.ALONE | Layout.COMPRESSED));
  }

  private static S4Key key(long id) {
    return KEYS.stream().filter(key -> key.id() == id).findAny().orElse(KEY_3);
  }

  static Stream<Arguments> seeds() {
    return GENUINE.stream().map(record -> Arguments.of((Object) record));
  }

  @MethodSource("seeds")
  @FuzzTest(maxExecutions = 200_000, maxDuration = "30s")
  void onlyGenuineRecordsOpenAndAllElseHasAnOutcome(byte[] input) {
    if (input == null) {
      return;
    }
    byte[] value;
    try {
      value = new RecordReader(RecordFuzzTest::key).withPeople(PEOPLE).open(input);
    } catch (S4Exception refused) {
      return;
    }
    if (!Arrays.equals(value, VALUE) || GENUINE.stream().noneMatch(r -> Arrays.equals(r, input))) {
      throw new AssertionError("A record that was never written was opened.");
    }
  }
}
