package io.s4sigma.it.avro;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.demo.streams.StreamsDemo;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class StreamsDemoIT {
  @Test
  void theDemoShowsTheRightTotalsAndFindsNoCardOnDisk() {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);

    int exit = new CommandLine(new StreamsDemo()).setOut(out).setErr(out).execute();

    assertThat(exit).as(text.toString()).isZero();
    assertThat(text.toString())
        .contains(
            "lisbon   {\"orders\": 3, \"cents\": 5925, \"lastCard\": \"4000-0000-0000-6666\"}",
            "oslo     {\"orders\": 2, \"cents\": 9250,",
            "turin    {\"orders\": 1, \"cents\": 1999,",
            "orders-value");
    assertThat(text.toString().lines().filter(line -> line.endsWith("cards found: 0"))).hasSize(4);
  }
}
