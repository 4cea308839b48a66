package io.s4sigma.it.connect;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestDictionary;
import io.s4sigma.local.connect.Pipeline;
import io.s4sigma.local.connect.Worker;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class WorkerLogIT {
  @AutoClose private final Rig rig = new Rig();

  @Test
  void noKeyIsLoggedAtTraceWhateverItsSource() throws IOException {
    Worker worker =
        rig.withUsersClasses()
            .withZstd()
            .start(Map.of(), Rig.INLINE_SECRETS, "-Dorg.slf4j.simpleLogger.defaultLogLevel=trace")
            .ready();
    List<Pipeline> pipelines =
        List.of(
            rig.pipeline(3).oneField(rig.keyring),
            rig.pipeline(3)
                .both("value.converter", "io.s4sigma.connect.S4Converter")
                .both("value.converter.s4.converter", Pipeline.STRINGS)
                .both("value.converter.s4.keyring.path", rig.keyring.toString()),
            rig.withConfigProvider(rig.pipeline(3)),
            Rig.withConfigProvider(rig.orders(3), rig.compressing),
            Rig.withKeyProvider(rig.pipeline(3), rig.keyring));
    pipelines.forEach(pipeline -> pipeline.start(worker));
    pipelines.forEach(pipeline -> pipeline.finish(worker));
    pipelines.forEach(Rig::assertCopiedInSecret);
    worker.close();

    String log = worker.log();
    for (String expected :
        List.of(
            " TRACE ",
            "transforms.encrypt.s4.keyring.path = " + rig.keyring,
            "transforms.decrypt.s4.keyring = [hidden]")) {
      assertThat(log.contains(expected)).as("the log has '%s'", expected).isTrue();
    }
    assertThat(log.lines().filter(line -> line.contains(TestDictionary.excerpt()))).isEmpty();
    assertAbsent(rig.key, log);
    assertAbsent(rig.compressingKey, log);
  }

  private static void assertAbsent(Secret key, String log) {
    String base64 = key.reveal().replaceAll(".*-|=", "");
    byte[] bytes = Base64.getDecoder().decode(base64);
    for (String spelling :
        List.of(base64, HexFormat.of().formatHex(bytes), Arrays.toString(bytes))) {
      assertThat(log.lines().filter(line -> line.contains(spelling))).isEmpty();
    }
  }
}
