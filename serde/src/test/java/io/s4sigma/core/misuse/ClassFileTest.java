package io.s4sigma.core.misuse;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.junit.jupiter.api.Test;

class ClassFileTest {
  private static long onTwoLines(LongSupplier first, LongSupplier second) {
    long sum = first.getAsLong() + 5_000_000_000L;
    return sum + second.getAsLong();
  }

  private static long onOneLine(LongSupplier first, LongSupplier second) {
    return first.getAsLong() + second.getAsLong();
  }

  private static int lineIn(String method) {
    return ClassFile.firstLineCalling(ClassFileTest.class, method, "getAsLong");
  }

  @Test
  void theLineIsTheOneThatTheStackShows() {
    List<Integer> lines = new ArrayList<>();
    onTwoLines(
        () -> {
          lines.add(new Throwable().getStackTrace()[1].getLineNumber());
          return 0;
        },
        () -> 0);
    assertThat(lines).containsExactly(lineIn("onTwoLines"));
  }

  @Test
  void whatCannotBeToldIsUnknown() {
    LongSupplier withoutAFile = () -> 1;
    assertThat(onOneLine(withoutAFile, withoutAFile)).isEqualTo(2);
    assertThat(lineIn("onOneLine")).isEqualTo(ClassFile.UNKNOWN);
    assertThat(lineIn("absent")).isEqualTo(ClassFile.UNKNOWN);
    assertThat(ClassFile.firstLineCalling(withoutAFile.getClass(), "getAsLong", "getAsLong"))
        .isEqualTo(ClassFile.UNKNOWN);
  }

  @Test
  void thisKafkasProducerShowsWhereItSerializesTheKey() {
    assertThat(ClassFile.firstLineCalling(KafkaProducer.class, "doSend", "serialize")).isPositive();
  }
}
