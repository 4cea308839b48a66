package io.s4sigma.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.util.stream.Stream;

/** Runs {@code s4 keys}. */
public final class KeysTool {
  private KeysTool() {}

  /** Requires success, and returns what it printed, such as an id. */
  public static String run(Object... args) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    String[] words =
        Stream.concat(Stream.of("keys"), Stream.of(args).map(String::valueOf))
            .toArray(String[]::new);
    assertThat(Main.run(InputStream.nullInputStream(), out, err, words))
        .as(() -> err.toString(UTF_8))
        .isZero();
    return out.toString(UTF_8).strip();
  }
}
