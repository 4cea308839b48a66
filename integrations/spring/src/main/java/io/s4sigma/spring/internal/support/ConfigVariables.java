package io.s4sigma.spring.internal.support;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;

/** Kafka asks a client's ConfigProviders for the serdes that it makes, and not for an instance. */
public final class ConfigVariables {
  private ConfigVariables() {}

  public static Map<String, Object> resolved(Map<String, ?> client) {
    return new HashMap<>(
        client.containsKey(AbstractConfig.CONFIG_PROVIDERS_CONFIG)
            ? new AbstractConfig(new ConfigDef(), client, false).originals()
            : client);
  }
}
