package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.core.support.Redaction;
import io.s4sigma.core.support.Replaceable;
import io.s4sigma.kafka.S4KeyProvider;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Calls the user's provider, whose exceptions may quote its settings or its keys. */
final class ProviderLoader implements KeyringLoader {
  private static final Logger log = LoggerFactory.getLogger(ProviderLoader.class);

  private final Class<?> type;
  private final Map<String, Object> settings;
  private final boolean showErrors;
  private final Replaceable<S4KeyProvider> provider;

  ProviderLoader(Class<?> type, Map<String, Object> settings, boolean showErrors) {
    this.type = type;
    this.settings = settings;
    this.showErrors = showErrors;
    this.provider = new Replaceable<>("s4sigma-keyring-close", this::configured, this::close);
  }

  @Override
  public String name() {
    return "key provider " + type.getName();
  }

  @Override
  public Object identity() {
    return List.of(type.getName(), settings);
  }

  @Override
  public boolean remote() {
    return true;
  }

  @Override
  public void open() {
    provider.get();
  }

  private S4KeyProvider configured() {
    S4KeyProvider made = Settings.instantiate(Definitions.KEY_PROVIDER, type, S4KeyProvider.class);
    try {
      made.configure(settings);
    } catch (Exception e) {
      close(made);
      ConfigException refused =
          new ConfigException(
              "The " + name() + " refused its settings. Check those under s4.key.provider.");
      refused.initCause(Redaction.apply(e, showErrors));
      throw refused;
    }
    return made;
  }

  @Override
  public String load() {
    S4KeyProvider open = provider.get();
    String text;
    try {
      text = open.keyring();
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
  public void abandon() {
    provider.abandon();
  }

  @Override
  public void close() {
    provider.close();
  }

  private void close(S4KeyProvider open) {
    try {
      open.close();
    } catch (Exception e) {
      log.warn("The {} failed to close.", name(), Redaction.apply(e, showErrors));
    }
  }
}
