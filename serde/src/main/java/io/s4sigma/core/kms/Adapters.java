package io.s4sigma.core.kms;

import io.s4sigma.core.keyring.KmsUri;
import io.s4sigma.core.kms.pkcs11.Pkcs11Kms;
import io.s4sigma.kafka.S4Kms;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The KMS adapters that this thread can see. */
final class Adapters {
  /** Makes the instances for one scheme. */
  record Adapter(String name, Supplier<? extends S4Kms> instances) {}

  /** The names of those that we ship apart, by scheme. Each is in s4sigma-kms-NAME. */
  private static final Map<String, String> OURS = Map.of("hcvault", "vault", "aws-kms", "aws");

  /** A service file that cannot be read makes the same error for ever. */
  private static final int MAX_ERRORS = 20;

  private final Map<String, Adapter> byScheme = new LinkedHashMap<>();
  private final List<Throwable> errors = new ArrayList<>();

  Adapters() {
    // Not as a service, whose file would hide those of other adapters in a carelessly merged jar.
    add(Pkcs11Kms::new);
    // In Connect, only the first of these is the plugin's.
    search(S4Kms.class.getClassLoader());
    search(Thread.currentThread().getContextClassLoader());
  }

  private void search(@Nullable ClassLoader loader) {
    Iterator<ServiceLoader.Provider<S4Kms>> found =
        ServiceLoader.load(S4Kms.class, loader).stream().iterator();
    while (errors.size() < MAX_ERRORS) {
      try {
        if (!found.hasNext()) {
          return;
        }
        add(found.next());
      } catch (ServiceConfigurationError | LinkageError e) {
        errors.add(e);
      }
    }
  }

  private void add(Supplier<? extends S4Kms> instances) {
    S4Kms sample = instances.get();
    byScheme.putIfAbsent(sample.scheme(), new Adapter(sample.name(), instances));
  }

  /** The words that may follow {@code s4.kms.}, so that one file can serve different clients. */
  Set<String> names() {
    Set<String> names = new TreeSet<>(OURS.values());
    byScheme.values().forEach(adapter -> names.add(adapter.name));
    return names;
  }

  /** Throws a ConfigException that names the missing jar. */
  Adapter forUri(String uri) {
    String scheme = KmsUri.scheme(uri);
    Adapter adapter = byScheme.get(scheme);
    if (adapter != null) {
      return adapter;
    }
    String fix =
        OURS.containsKey(scheme)
            ? "Add the jar s4sigma-kms-"
                + OURS.get(scheme)
                + " and its libraries to the class path, or in Connect to the plugin's lib folder."
            : "Ours start with hcvault:, aws-kms: or pkcs11:. For another service, add a jar that"
                + " implements io.s4sigma.kafka.S4Kms and names it in META-INF/services.";
    String broken = errors.isEmpty() ? "" : " An adapter failed to load: " + errors.get(0) + ".";
    throw new ConfigException(
        "No KMS adapter takes URIs that start with " + scheme + ":. " + fix + broken);
  }
}
