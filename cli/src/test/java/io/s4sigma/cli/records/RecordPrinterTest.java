package io.s4sigma.cli.records;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.shell.StreamKind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class RecordPrinterTest {
  @Test
  void aMarkerIsPrintedAsTheBytesThatWereTyped() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Stdio stdio =
        new Stdio(InputStream.nullInputStream(), out, out, StreamKind.OTHER, false, ISO_8859_1);
    CommandLine.populateCommand(
            new RecordPrinter(), "--print-key", "--null-marker=é", "--key-separator=§")
        .print(new ConsumerRecord<>("t", 0, 0, null, null), stdio);
    stdio.flush();
    assertThat(out.toString(ISO_8859_1)).isEqualTo("é§é\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "true | --print-key | \\x1b[2J\t\\x1b[2J",
        "true | --print-headers | \\x1b[2J:\\x1b[2J,none:null\t\\x1b[2J",
        "true | --json | \"value\":\"\\u001B[2J\"",
        "true | --raw | '\033[2J'",
        "false | --print-key | '\033[2J\t\033[2J'"
      })
  void controlCodesReachPipesButNotTerminals(boolean terminal, String option, String printed)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Stdio stdio =
        new Stdio(
            InputStream.nullInputStream(),
            out,
            OutputStream.nullOutputStream(),
            terminal ? StreamKind.DEVICE : StreamKind.PIPE,
            false,
            UTF_8);
    byte[] clear = "\033[2J".getBytes(UTF_8);
    ConsumerRecord<byte[], byte[]> record = new ConsumerRecord<>("t", 0, 0, clear, clear);
    record.headers().add("\033[2J", clear).add("none", null);
    CommandLine.populateCommand(new RecordPrinter(), option).print(record, stdio);
    stdio.flush();
    assertThat(out.toString(UTF_8)).contains(printed);
  }
}
