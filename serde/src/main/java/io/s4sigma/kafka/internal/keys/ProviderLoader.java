package io.s4sigma.kafka.internal.keys;

import io.s4sigma.kafka.S4KeyProvider;
import io.s4sigma.kafka.internal.Redaction;
import io.s4sigma.kafka.internal.settings.Definitions;
import io.s4sigma.kafka.internal.settings.Settings;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the user's provider, whose exceptions may quote its settings or its keys. */
final class ProviderLoader implements Loader {
  private static final Logger log = LoggerFactory.getLogger(ProviderLoader.class);

  private final Class<?> type;
  private final Map<String, Object> settings;
  private final boolean showErrors;
  private volatile @Nullable S4KeyProvider provider;

  ProviderLoader(Class<?> type, Map<String, Object> settings, boolean showErrors) {
    this.type = type;
    this.settings = settings;
    this.showErrors = showErrors;
  }

  @Override
  public String name() {
    return "key provider " + type.getName();
  }

  @Override
  public boolean remote() {
    return true;
  }

  @Override
  public void open() {
    S4KeyProvider made = Settings.instantiate(Definitions.KEY_PROVIDER, type, S4KeyProvider.class);
    provider = made;
    try {
      made.configure(settings);
    } catch (Exception e) {
      ConfigException refused =
          new ConfigException(
              "The " + name() + " refused its settings. Check those under s4.key.provider.");
      refused.initCause(Redaction.apply(e, showErrors));
      throw refused;
    }
  }

  @Override
  public String load() {
    String text;
    try {
      text = Objects.requireNonNull(provider).keyring();
    } catch (Exception | LinkageError e) {
      throw new KafkaException(
          "It failed with " + e.getClass().getName() + ".", Redaction.apply(e, showErrors));
    }
    if (text == null) {
      throw new KeyringException("It returned null. Return a keyring's text, or throw.");
    }
    return text;
  }

  @Override
  public void close() {
    S4KeyProvider open = provider;
    try {
      if (open != null) {
        open.close();
      }
    } catch (Exception e) {
      log.warn("The {} failed to close.", name(), Redaction.apply(e, showErrors));
    }
  }
}
