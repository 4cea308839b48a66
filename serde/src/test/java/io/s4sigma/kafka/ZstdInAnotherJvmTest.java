package io.s4sigma.kafka;

import static io.s4sigma.kafka.AnotherJvm.CLASS_PATH;
import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Orders.order;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What takes a process of its own: a zstd that is not there, a crash, and native memory. */
class ZstdInAnotherJvmTest {
  @RegisterExtension final Clients clients = new Clients();
  @TempDir Path folder;

  @Test
  void withoutZstdOnlyCompressionFailsAndTheErrorNamesTheLibrary() throws Exception {
    Path keys = folder.resolve("keyring");
    Files.writeString(keys, keyring(Orders.key(Orders.dictionary())));
    byte[] record = clients.serializer("s4.keyring.path", keys.toString()).serialize("t", order(1));
    Files.write(folder.resolve("record"), record);
    String withoutJar =
        Stream.of(CLASS_PATH.split(File.pathSeparator))
            .filter(jar -> !jar.contains("zstd-jni"))
            .collect(Collectors.joining(File.pathSeparator));

    run(WithoutZstd.class, withoutJar);
    // The jar cannot unpack its native library there.
    run(WithoutZstd.class, CLASS_PATH, "-Djava.io.tmpdir=" + keys);
  }

  @Test
  @Tag("slow")
  @EnabledOnOs(OS.LINUX)
  void reloadsAndShortLivedThreadsNeitherCrashNorGrowTheProcess() throws Exception {
    // With the heap resident from the start, all growth is outside it.
    System.out.print(
        run(ZstdSoak.class, CLASS_PATH, "-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch"));
  }

  private String run(Class<?> main, String classPath, String... options) throws Exception {
    return AnotherJvm.run(folder, classPath, main, folder.toString(), options);
  }

  static final class WithoutZstd {
    private WithoutZstd() {}

    public static void main(String[] folder) throws Exception {
      Clients clients = new Clients();
      String keys = Path.of(folder[0], "keyring").toString();
      byte[] compressed = Files.readAllBytes(Path.of(folder[0], "record"));
      var reader = clients.deserializer("s4.keyring.path", keys);
      var writer = clients.serializer("s4.keyring.path", keys);
      var plain = clients.serializer("s4.keyring.path", keys, "s4.compression", "none");

      // A class that failed to load fails in another way the second time.
      for (int i = 0; i < 2; i++) {
        assertThat(failsAs(Reason.MISCONFIGURED, () -> reader.deserialize("t", compressed)))
            .hasMessageContaining("zstd-jni");
        assertThat(failsAs(Reason.MISCONFIGURED, () -> writer.serialize("t", order(1))))
            .hasMessageContaining("zstd-jni");
        assertThat(reader.deserialize("t", plain.serialize("t", order(1)))).isEqualTo(order(1));
      }
    }
  }
}
