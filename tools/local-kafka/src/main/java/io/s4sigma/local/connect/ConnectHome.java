package io.s4sigma.local.connect;

import io.s4sigma.core.keyring.Secret;
import io.s4sigma.local.keys.ThrowawayKeyring;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.kafka.common.utils.Utils;

/**
 * Kafka Connect in a temporary folder, with the plugin archive unpacked into its {@code
 * plugin.path}. Its workers are killed and the folder is deleted on {@link #close} or when the JVM
 * exits.
 */
public final class ConnectHome implements AutoCloseable {
  private static final String ARCHIVE = "/s4sigma-connect-worker.zip";

  private final Path directory;
  private final List<Worker> workers = new ArrayList<>();
  private final Thread exitHook = new Thread(this::destroy, "connect-home-exit");
  private boolean closed;

  private ConnectHome(Path directory) {
    this.directory = directory;
  }

  /** Unpacks the worker and the plugin, which are resources on the class path. */
  public static ConnectHome install() {
    try (InputStream archive = ConnectHome.class.getResourceAsStream(ARCHIVE)) {
      if (archive == null) {
        throw new WorkerException("the s4sigma-connect-worker jar is not on the class path");
      }
      ConnectHome home = new ConnectHome(Files.createTempDirectory("s4-connect-"));
      Runtime.getRuntime().addShutdownHook(home.exitHook);
      unzip(archive, home.directory);
      try (InputStream plugin = Files.newInputStream(home.file("plugin.zip"))) {
        unzip(plugin, home.pluginPath());
      }
      return home;
    } catch (IOException e) {
      throw new WorkerException("could not unpack the worker into a temporary folder", e);
    }
  }

  private static void unzip(InputStream archive, Path into) throws IOException {
    ZipInputStream zip = new ZipInputStream(archive);
    for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
      Path target = into.resolve(entry.getName()).normalize();
      if (!target.startsWith(into.normalize())) {
        throw new IOException("the archive's entry " + entry.getName() + " lies outside it");
      } else if (!entry.isDirectory()) {
        Files.createDirectories(target.getParent());
        Files.copy(zip, target);
      }
    }
  }

  /** Unpacks an archive of jars into our plugin's lib folder, for workers that start later. */
  public void addToPlugin(Path archive) throws IOException {
    try (InputStream jars = Files.newInputStream(archive);
        DirectoryStream<Path> plugin =
            Files.newDirectoryStream(pluginPath(), "s4sigma-connect-*")) {
      unzip(jars, plugin.iterator().next().resolve("lib"));
    }
  }

  /** The workers' {@code plugin.path}. */
  public Path pluginPath() {
    return file("plugins");
  }

  /** A path inside the folder. */
  public Path file(String name) {
    return directory.resolve(name);
  }

  /** Writes a keyring that only its owner can read, with this one key. */
  public Path keyring(Secret key) throws IOException {
    return Files.writeString(
        Files.createTempFile(directory, "s4-", ".keyring"), ThrowawayKeyring.of(key));
  }

  /**
   * Starts a worker, and returns without waiting for it. It is distributed if the settings have a
   * {@code group.id}, and standalone otherwise.
   */
  public synchronized Worker start(Map<String, String> settings, List<String> jvmOptions) {
    if (closed) {
      throw new WorkerException("the installation is closed");
    }
    try {
      Path folder = Files.createDirectory(file("worker-" + workers.size()));
      Worker worker = new Worker(this, folder, settings, jvmOptions);
      workers.add(worker);
      return worker;
    } catch (IOException e) {
      throw new WorkerException("could not start a worker", e);
    }
  }

  @Override
  public void close() {
    destroy();
    try {
      Runtime.getRuntime().removeShutdownHook(exitHook);
    } catch (IllegalStateException exiting) {
      // The hook has nothing left to do.
    }
  }

  private synchronized void destroy() {
    closed = true;
    workers.forEach(Worker::close);
    try {
      Utils.delete(directory.toFile());
    } catch (IOException e) {
      throw new WorkerException("could not delete " + directory, e);
    }
  }
}
