package io.s4sigma.kms.aws;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4Kms;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.kms.KmsClient;

/** As in a Connect plugin: the adapter has its own class loader, which is not the thread's. */
class IsolationTest extends Sandbox {
  @Test
  void theSdkIsLoadedAtTheFirstCallAndFromTheAdaptersLoader() throws Exception {
    useWebIdentity();
    List<URL> jars = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      jars.add(Path.of(entry).toUri().toURL());
    }
    List<String> loaded = new CopyOnWriteArrayList<>();
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader plugin =
        new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith("io.s4sigma.kafka.") || name.startsWith("org.slf4j.")) {
              return S4Kms.class.getClassLoader().loadClass(name);
            }
            loaded.add(name);
            return super.loadClass(name, resolve);
          }
        }) {
      Thread.currentThread().setContextClassLoader(ClassLoader.getPlatformClassLoader());
      S4Kms kms =
          ServiceLoader.load(S4Kms.class, plugin).stream()
              .filter(found -> found.type().getSimpleName().equals("AwsKms"))
              .findAny()
              .orElseThrow()
              .get();
      assertThat(kms.scheme()).isEqualTo("aws-kms");
      assertThat(kms.name()).isEqualTo("aws");
      kms.configure(KEY, Map.of());
      assertThat(loaded).noneMatch(name -> name.startsWith("software.amazon."));
      assertOpens(kms);
      kms.close();
      assertThat(loaded).contains(KmsClient.class.getName());
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }
}
