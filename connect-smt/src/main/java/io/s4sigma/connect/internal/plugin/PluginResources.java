package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.plugin.ConnectSettings.Role;
import io.s4sigma.connect.internal.worker.ConnectorView;
import io.s4sigma.connect.internal.worker.FailurePolicy;
import java.util.Map;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;

/** What {@code configure} opens for a transform or a converter, and {@code close} closes. */
public final class PluginResources implements AutoCloseable {
  private final Role role;
  private volatile @Nullable FailurePolicy policy;
  private volatile @Nullable WholeValues wholeValues;
  private volatile @Nullable PlainTopics plainTopics;
  private volatile @Nullable WrappedConverter converter;
  private volatile @Nullable Encryptor encryptor;
  private volatile @Nullable Decryptor decryptor;

  public PluginResources(Role role) {
    this.role = role;
  }

  public synchronized void configure(Map<String, ?> given) {
    close();
    ConnectSettings settings = ConnectSettings.parse(given, role);
    ConnectorView connector = ConnectorView.behind(given);
    plainTopics = new PlainTopics(settings.serde(), role, connector);
    policy = new FailurePolicy(connector, settings.toleratedRecords());
    wholeValues = new WholeValues(settings, connector);
    try {
      WrappedConverter wrapped = new WrappedConverter(settings);
      converter = wrapped;
      encryptor = role == Role.DECRYPT ? null : new Encryptor(settings, role, wrapped);
      decryptor = role == Role.ENCRYPT ? null : new Decryptor(settings, wrapped);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public FailurePolicy policy() {
    return ready(policy);
  }

  public WholeValues wholeValues() {
    return ready(wholeValues);
  }

  public PlainTopics plainTopics() {
    return ready(plainTopics);
  }

  public Encryptor encryptor() {
    return ready(encryptor);
  }

  public Decryptor decryptor() {
    return ready(decryptor);
  }

  private static <T> T ready(@Nullable T part) {
    if (part == null) {
      throw new ConnectException("This instance has no key. Call configure first.");
    }
    return part;
  }

  @Override
  public synchronized void close() {
    Utils.closeQuietly(policy, "the watch on the task");
    Utils.closeQuietly(encryptor, "the writer's keys");
    Utils.closeQuietly(decryptor, "the reader's keys");
    Utils.closeQuietly(converter, "the converter in s4.converter");
    policy = null;
    wholeValues = null;
    plainTopics = null;
    encryptor = null;
    decryptor = null;
    converter = null;
  }
}
