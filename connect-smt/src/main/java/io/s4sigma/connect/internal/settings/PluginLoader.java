package io.s4sigma.connect.internal.settings;

import io.s4sigma.core.settings.SecretMask;
import io.s4sigma.core.support.ContextLoader;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** What follows from being a plugin: a version, and a class loader of our own. */
public final class PluginLoader {
  private static final ClassLoader LOADER = PluginLoader.class.getClassLoader();

  private PluginLoader() {}

  public static String version() {
    String version = PluginLoader.class.getPackage().getImplementationVersion();
    return Objects.requireNonNullElse(version, "undefined");
  }

  /**
   * Loads the class that a setting names. Our loader sees the jars beside ours, and through the
   * worker every other plugin; the thread's loader is usually the connector's.
   */
  public static Class<?> load(String setting, String name, Class<?> type) {
    Class<?> named;
    try {
      named = LOADER.loadClass(name);
    } catch (ClassNotFoundException | LinkageError e) {
      throw new ConfigException(
          setting,
          SecretMask.shown(name),
          "The class cannot be loaded. Check its name. A converter must be installed on the worker;"
              + " the jar of a key provider goes into this plugin's lib folder.");
    }
    if (!type.isAssignableFrom(named)) {
      throw new ConfigException(
          setting, name, "Name a class that implements " + type.getName() + ".");
    }
    return named;
  }

  /** Closes the converter in s4.converter. Those for values are Closeable only on newer workers. */
  public static void close(@Nullable Object converter) {
    if (converter instanceof AutoCloseable closeable) {
      as(
          converter.getClass(),
          () -> {
            Utils.closeQuietly(closeable, "the converter in s4.converter");
            return closeable;
          });
    }
  }

  /** Runs some work with the loader of {@code owner} as the thread's, as a worker would. */
  public static <T extends @Nullable Object> T as(Class<?> owner, Supplier<T> work) {
    return ContextLoader.call(owner.getClassLoader(), work);
  }
}
