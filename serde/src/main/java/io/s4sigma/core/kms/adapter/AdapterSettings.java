package io.s4sigma.core.kms.adapter;

import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.support.ProcessSettings;
import java.net.URI;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The settings of one adapter. No error quotes a value, since any may be a secret. */
public final class AdapterSettings {
  /** The setting that {@link #requireSafe} reads. */
  public static final String ALLOW_HTTP = "allow.http";

  /** The setting of the process that lists the only KMS keys which it may use. */
  public static final String ALLOWED_KEYS = "kms.allowed.keys";

  /** By name alone: what a look-up says now, it need not say at the next connection. */
  private static final Pattern LOOPBACK =
      Pattern.compile("localhost|127(\\.\\d{1,3}){3}|\\[::1]", Pattern.CASE_INSENSITIVE);

  private final String prefix;
  private final Map<String, Object> values;

  /** Throws a ConfigException for a name that is not known. An empty value counts as unset. */
  public AdapterSettings(String adapter, Map<String, String> given, Collection<String> known) {
    prefix = "s4.kms." + adapter + ".";
    Map<String, String> full = new HashMap<>();
    given.forEach((name, value) -> full.put(prefix + name, value));
    values = SettingNames.ours(full, known.stream().map(this::fullName).toList(), List.of());
    values.values().removeIf(""::equals);
  }

  /** The name as the user writes it. */
  public String fullName(String name) {
    return prefix + name;
  }

  public @Nullable String text(String name) {
    return (String) values.get(fullName(name));
  }

  public @Nullable Path path(String name) {
    String text = text(name);
    try {
      return text == null ? null : Path.of(text);
    } catch (InvalidPathException e) {
      throw new ConfigException(
          fullName(name) + " is not a path. In a properties file, write / for \\.");
    }
  }

  /** Refuses a setting that names a server, where the process may use only certain keys. */
  public void refuseIfKeysAreLimited(String name) {
    if (text(name) != null && !ProcessSettings.get(ALLOWED_KEYS).isEmpty()) {
      throw new ConfigException(
          fullName(name)
              + " would get around "
              + ProcessSettings.describe(ALLOWED_KEYS)
              + ". Name the server in the environment of the process instead.");
    }
  }

  /** Refuses a server that is reached without TLS, unless it is this machine or the user allows. */
  public void requireSafe(URI server) {
    String allowed = text(ALLOW_HTTP);
    if (allowed != null && !allowed.matches("(?i)true|false")) {
      throw new ConfigException(fullName(ALLOW_HTTP) + " is neither true nor false.");
    }
    if (!"https".equalsIgnoreCase(server.getScheme())
        && !LOOPBACK.matcher(String.valueOf(server.getHost())).matches()
        && !Boolean.parseBoolean(allowed)) {
      throw new ConfigException(
          "Plain HTTP to "
              + server.getHost()
              + " would show the credentials and the data key to the network. Use https, or set "
              + fullName(ALLOW_HTTP)
              + "=true.");
    }
  }
}
