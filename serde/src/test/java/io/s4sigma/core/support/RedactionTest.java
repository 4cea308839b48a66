package io.s4sigma.core.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.time.format.DateTimeParseException;
import java.util.List;
import org.junit.jupiter.api.Test;

class RedactionTest {
  private static final String PLAINTEXT = "card 4111";

  @SuppressWarnings("serial")
  private static final class Picky extends RuntimeException {
    Picky(List<String> values) {
      super(values.get(0));
    }
  }

  private static String printed(Throwable throwable) {
    StringWriter text = new StringWriter();
    throwable.printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  @Test
  void keepsEachClassAndStackOfTheChainAndNoMessage() {
    Exception original =
        new UncheckedIOException(
            PLAINTEXT, new IOException(PLAINTEXT, new URISyntaxException(PLAINTEXT, "bad")));
    original.addSuppressed(new IllegalStateException(PLAINTEXT));

    Throwable copy = Redaction.apply(original, false);

    assertThat(copy)
        .isExactlyInstanceOf(UncheckedIOException.class)
        .hasCauseExactlyInstanceOf(IOException.class)
        .hasRootCauseExactlyInstanceOf(URISyntaxException.class);
    assertThat(copy.getSuppressed())
        .singleElement()
        .isExactlyInstanceOf(IllegalStateException.class);
    assertThat(copy.getCause().getStackTrace()).isEqualTo(original.getCause().getStackTrace());
    assertThat(printed(copy)).doesNotContain(PLAINTEXT).contains("s4.wrapped.errors=show");
  }

  @Test
  void dropsFieldsToo() {
    Throwable copy = Redaction.apply(new DateTimeParseException("bad", PLAINTEXT, 0), false);

    assertThat(copy.getClass().getName() + copy.getMessage()).contains("DateTimeParseException");
    assertThat(copy instanceof DateTimeParseException e ? e.getParsedString() : "")
        .doesNotContain(PLAINTEXT);
  }

  @Test
  void namesAClassThatCannotBeMadeAnew() {
    Throwable copy = Redaction.apply(new Picky(List.of(PLAINTEXT)), false);

    assertThat(printed(copy)).contains("RedactionTest$Picky").doesNotContain(PLAINTEXT);
    assertThat(Redaction.className(copy)).isEqualTo(Picky.class.getName());
  }

  @Test
  void endsOnACycleAndOnADeepChain() {
    Exception first = new Exception(PLAINTEXT);
    Exception deep = first;
    for (int i = 0; i < 10_000; i++) {
      deep = new Exception(PLAINTEXT, deep);
    }
    first.initCause(new Exception(PLAINTEXT, first));

    assertThat(printed(Redaction.apply(first, false)))
        .containsOnlyOnce("Caused by")
        .doesNotContain(PLAINTEXT);
    assertThat(printed(Redaction.apply(deep, false)).lines().filter(l -> l.startsWith("Caused by")))
        .hasSize(31);
  }
}
