package io.s4sigma.core.wrapping;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a key wrapper makes from its settings, if they name a key source. Without one it only shows
 * the bytes of record keys to the value's serde, which refuses a topic that needs more.
 */
public final class OptionalKeys<R extends SharedResources.Resources> {
  private final SharedResources<R> resources;
  private final Map<String, ?> inCode;
  private final Set<String> ignored;
  private final BiFunction<Settings, Map<String, ?>, R> make;

  /**
   * With settings in code it is ready at once, and they must name a key source.
   *
   * @param ignored the settings in which clients that share the instance may differ
   * @param make takes our settings and all of the client's
   */
  public OptionalKeys(
      Class<?> owner,
      @Nullable Map<String, ?> inCode,
      Set<String> ignored,
      BiFunction<Settings, Map<String, ?>, R> make) {
    this.resources = new SharedResources<>(owner);
    this.inCode = inCode == null ? Map.of() : new HashMap<>(inCode);
    this.ignored = ignored;
    this.make = make;
    if (inCode != null) {
      Settings settings = Settings.parse(withoutFields(inCode));
      resources.prepare(settings.shared(Map.of(), ignored), make.apply(settings, inCode));
    }
  }

  private static Map<String, Object> withoutFields(Map<String, ?> client) {
    Map<String, Object> ours = SettingNames.asked(client);
    ours.keySet().removeIf(name -> name.startsWith(Definitions.FIELDS));
    return ours;
  }

  /**
   * Admits one more client, or throws and changes nothing.
   *
   * @param required whether to refuse settings without a key source
   * @param then the rest of the work, which may fail
   */
  public void configure(Map<String, ?> client, boolean required, Runnable then) {
    Map<String, Object> asked = withoutFields(client);
    Map<String, Object> ours = ClientSettings.merge(asked, withoutFields(inCode));
    if (!required && !ClientSettings.hasKeySource(ours)) {
      then.run();
      return;
    }
    Settings settings = Settings.parse(ours);
    resources.configure(settings.shared(asked, ignored), () -> make.apply(settings, client), then);
  }

  /** Null if there is no key source. */
  public @Nullable R ifAny() {
    return resources.ifAny();
  }

  /** Throws if there have been no settings. */
  public R required() {
    return resources.use();
  }

  /** For each client that ends. */
  public void close() {
    resources.close();
  }
}
