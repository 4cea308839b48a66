package io.s4sigma.cli.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.cli.Run;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.shell.StreamKind;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class LineParserTest {
  private static final String USUAL = "--headers-delimiter / --key-separator / --null-marker -";

  private static LineParser.Parts parse(String options, String line) {
    OutputStream none = OutputStream.nullOutputStream();
    Stdio stdio =
        new Stdio(InputStream.nullInputStream(), none, none, StreamKind.PIPE, false, UTF_8);
    return CommandLine.populateCommand(new LineOptions(), options.split(" "))
        .parser(stdio)
        .parse(line.getBytes(ISO_8859_1), false);
  }

  private static String text(byte[] bytes) {
    return bytes == null ? "null" : "<" + new String(bytes, ISO_8859_1) + ">";
  }

  private static String shown(LineParser.Parts parts) {
    return parts.headers().stream().map(header -> header.key() + text(header.value())).toList()
        + text(parts.key())
        + text(parts.value());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a:1,b:2:3,a:4/k/v/w | [a<1>, b<2:3>, a<4>]<k><v/w>",
        "a:-,b:/-/- | [anull, b<>]nullnull",
        "a:\u00ff/\u00fe/\u00fd | [a<\u00ff>]<\u00fe><\u00fd>",
        "/k/v | []<k><v>",
        "-/k/v | []<k><v>",
        "NO_HEADERS/k/v | []<k><v>"
      })
  void aLineHasHeadersThenAKeyThenAValue(String line, String expected) {
    assertThat(shown(parse(USUAL, line))).isEqualTo(expected);
  }

  @Test
  void theSeparatorsCanBeChosen() {
    String options = "--headers-delimiter \\t --headers-separator ;; --headers-key-separator ==";
    assertThat(shown(parse(options, "a==1,2;;b==x:y\tv"))).isEqualTo("[a<1,2>, b<x:y>]null<v>");
    assertThat(parse(options, " ")).isNull();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "secret | no headers delimiter",
        "a:1/secret | no key separator",
        "a:1,secret/k/v | header 2 is not a name and a value",
        "a:1, secret:2/k/v | starts or ends with a space",
        "secret\u00ff:1/k/v | not UTF-8"
      })
  void aLineThatDoesNotFitIsRefusedAndNotQuoted(String line, String message) {
    assertThatThrownBy(() -> parse(USUAL, line))
        .isInstanceOf(Failure.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("secret");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--headers-delimiter=: | do not all differ",
        "--headers-delimiter=/ --headers-separator=: | do not all differ",
        "--headers-delimiter= | --headers-delimiter is empty",
        "--headers-separator=; | add --headers-delimiter",
        "--sealed-header=email | add --headers-delimiter"
      })
  void optionsThatWouldMisreadEveryLineAreRefused(String options, String message) {
    Object[] args =
        Stream.concat(Stream.of("produce", "--topic", "t"), Stream.of(options.split(" ")))
            .toArray();
    assertThat(Run.s4(args).exits(2).err()).contains(message);
  }
}
