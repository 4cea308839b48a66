package io.s4sigma.it.connect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class ConnectDemoIT {
  @Test
  void theDemoShowsBothPipelinesAndChecksThem() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int exitCode = Main.run(InputStream.nullInputStream(), out, out, "demo", "connect");
    assertThat(out.toString(UTF_8))
        .contains(
            "broker       f5533403", "\"card\":\"9VM0", "sink file    4111-1111-1111-0000", "OK: ");
    assertThat(exitCode).isZero();
  }
}
