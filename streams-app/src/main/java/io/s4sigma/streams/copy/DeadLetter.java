package io.s4sigma.streams.copy;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.streams.records.BadRecord;
import io.s4sigma.streams.records.InputRecord;
import java.util.Locale;

/** What is written in place of a bad record: where it is and what is wrong, and nothing of it. */
final class DeadLetter {
  private DeadLetter() {}

  static byte[] key(InputRecord in) {
    return (in.partition().topic() + ":" + in.partition().partition() + ":" + in.offset())
        .getBytes(UTF_8);
  }

  /** Neither a topic's name nor an outcome has a character that JSON would escape. */
  static byte[] value(InputRecord in, BadRecord bad) {
    return String.format(
            Locale.ROOT,
            "{\"topic\":\"%s\",\"partition\":%d,\"offset\":%d,\"outcome\":\"%s\"}",
            in.partition().topic(),
            in.partition().partition(),
            in.offset(),
            bad.outcome())
        .getBytes(UTF_8);
  }
}
