package io.s4sigma.kms.vault;

import static io.s4sigma.kms.vault.Calls.DATA_KEY;
import static io.s4sigma.kms.vault.Calls.HASH;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** An application's own jackson-core wins over ours, and may be years older. */
class OldJacksonTest {
  @Test
  void theAdapterWorksOnIt() throws Exception {
    List<URL> jars = new ArrayList<>();
    jars.add(Path.of("target/old-jackson/jackson-core.jar").toUri().toURL());
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.contains("jackson-core")) {
        jars.add(Path.of(entry).toUri().toURL());
      }
    }
    try (VaultStandIn vault = VaultStandIn.start();
        URLClassLoader loader =
            new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Class<?> version = loader.loadClass("com.fasterxml.jackson.core.json.PackageVersion");
      assertThat(version.getField("VERSION").get(null)).hasToString("2.12.7");
      Class<?> type = loader.loadClass(VaultKms.class.getName());
      Object kms = type.getConstructor().newInstance();
      type.getMethod("configure", String.class, Map.class)
          .invoke(kms, vault.createKey("k"), Map.of("token", vault.rootToken()));

      Object wrapped =
          type.getMethod("wrap", byte[].class, byte[].class).invoke(kms, DATA_KEY, HASH);

      assertThat(type.getMethod("unwrap", byte[].class, byte[].class).invoke(kms, wrapped, HASH))
          .isEqualTo(DATA_KEY);
    }
  }
}
