package io.s4sigma.it.support;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;

/** A keyring file of its own, and so metrics of its own. It starts with one key, which writes. */
public final class TestKeyring implements AutoCloseable {
  private final Secret join = Secret.random();
  private final List<Secret> keys = new ArrayList<>();
  private final Path path;
  private Secret writing;

  public TestKeyring() {
    this(Secret.random());
  }

  public TestKeyring(Secret first) {
    writing = first;
    keys.add(writing);
    try {
      path = Files.createTempFile("s4-it-", ".keyring");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    save();
  }

  public Path path() {
    return path;
  }

  public Secret writing() {
    return writing;
  }

  /** The join secret and every key. */
  public List<Secret> secrets() {
    List<Secret> all = new ArrayList<>(keys);
    all.add(join);
    return all;
  }

  /** Adds a key that only reads. One that needs a dictionary gets {@link TestDictionary}'s. */
  public void add(Secret key) {
    keys.add(key);
    save();
  }

  public void activate(Secret key) {
    writing = key;
    save();
  }

  private void save() {
    List<KeyEntry> entries =
        keys.stream().map(key -> TestDictionary.entry(key, key.sameAs(writing))).toList();
    String text = KeyringWriter.reveal(new Keyring(entries, join));
    try {
      Files.move(
          Files.writeString(Files.createTempFile("s4-it-", ".next"), text), path, ATOMIC_MOVE);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An attribute of this keyring's MBean, which exists while a client uses the keyring. */
  public Object metric(String name) {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    try {
      Set<ObjectName> beans =
          server.queryNames(
              new ObjectName("io.s4sigma:type=s4-metrics,keys=*" + path.getFileName()), null);
      return server.getAttribute(beans.iterator().next(), name);
    } catch (JMException e) {
      throw new AssertionError(e);
    }
  }

  /** The counter {@code NAME-total}. */
  public long total(String name) {
    return (Long) metric(name + "-total");
  }

  @Override
  public void close() throws IOException {
    Files.delete(path);
  }
}
