package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.hiding.KeyRequirement;
import io.s4sigma.connect.internal.hiding.KeysAndHeaders;
import io.s4sigma.connect.internal.settings.ConnectSettings;
import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.worker.ConnectorView;
import io.s4sigma.connect.internal.worker.FailurePolicy;
import io.s4sigma.connect.internal.worker.Neighbours;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.utils.Utils;
import org.apache.kafka.connect.errors.ConnectException;
import org.jspecify.annotations.Nullable;

/** What {@code configure} opens for a transform or a converter, and {@code close} closes. */
public final class PluginResources implements AutoCloseable {
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private volatile @Nullable FailurePolicy policy;
  private volatile @Nullable WholeValues wholeValues;
  private volatile @Nullable PlainTopics plainTopics;
  private volatile @Nullable Encryptor encryptor;
  private volatile @Nullable Decryptor decryptor;
  private volatile @Nullable KeyRequirement keys;
  private volatile @Nullable Conversion conversion;
  private volatile @Nullable HeaderConversion headers;

  public synchronized void configure(Map<String, ?> given, Role role) {
    close();
    Neighbours neighbours = new Neighbours(given);
    ConnectSettings settings = ConnectSettings.parse(given, role, neighbours);
    ConnectorView connector = ConnectorView.behind(given);
    try {
      switch (role) {
        case ENCRYPT, DECRYPT -> forTransform(settings, role, connector, neighbours);
        case KEYS, HEADERS -> forKeysOrHeaders(settings, role, neighbours);
        default -> forValues(settings, neighbours);
      }
      policy = own(new FailurePolicy(connector, settings.toleratedRecords()));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  private void forTransform(
      ConnectSettings settings, Role role, ConnectorView connector, Neighbours neighbours) {
    plainTopics = new PlainTopics(settings.serde(), role, connector);
    wholeValues = new WholeValues(settings, connector);
    WrappedConverter converter = own(new WrappedConverter(settings, false));
    if (role == Role.ENCRYPT) {
      encryptor = own(new Encryptor(settings, role, converter));
      keys = encryptor().keyRequirement(neighbours);
    } else {
      decryptor = own(new Decryptor(settings, converter, neighbours));
      keys = decryptor().keyRequirement(neighbours);
    }
    refuse(keys().obstacleInSink(neighbours));
    refuse(keys().obstacle(role == Role.ENCRYPT));
  }

  private void forValues(ConnectSettings settings, Neighbours neighbours) {
    WrappedConverter converter = own(new WrappedConverter(settings, false));
    Encryptor writer = own(new Encryptor(settings, Role.VALUES, converter));
    Decryptor reader = own(new Decryptor(settings, converter, neighbours));
    KeyRequirement requirement = writer.keyRequirement(neighbours);
    refuse(requirement.obstacleInSink(neighbours));
    conversion = new ValueConversion(writer, reader, requirement);
  }

  private void forKeysOrHeaders(ConnectSettings settings, Role role, Neighbours neighbours) {
    KeysAndHeaders stored =
        own(
            PluginLoader.as(
                PluginLoader.class, () -> new KeysAndHeaders(settings.serde(), neighbours)));
    refuse(stored.obstacle());
    if (role == Role.HEADERS) {
      headers = own(new HeaderConversion(settings, stored));
    } else {
      WrappedConverter converter = own(new WrappedConverter(settings, true));
      conversion = new KeyConversion(converter, stored, settings.serde().showsErrors());
    }
  }

  private static void refuse(@Nullable String obstacle) {
    if (obstacle != null) {
      throw new ConfigException(obstacle);
    }
  }

  private <T extends AutoCloseable> T own(T part) {
    opened.push(part);
    return part;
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

  public KeyRequirement keys() {
    return ready(keys);
  }

  public Conversion conversion() {
    return ready(conversion);
  }

  public HeaderConversion headers() {
    return ready(headers);
  }

  private static <T> T ready(@Nullable T part) {
    if (part == null) {
      throw new ConnectException("This instance has no key. Call configure first.");
    }
    return part;
  }

  @Override
  public synchronized void close() {
    while (!opened.isEmpty()) {
      Utils.closeQuietly(opened.pop(), "a part of the plugin");
    }
    policy = null;
    wholeValues = null;
    plainTopics = null;
    encryptor = null;
    decryptor = null;
    keys = null;
    conversion = null;
    headers = null;
  }
}
