package io.s4sigma.connect.internal.people;

import io.s4sigma.connect.internal.worker.Neighbours;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/**
 * What erasure asks of a connector's plugins. No converter sees a whole record, so none can tell
 * whose it is, and none can leave one out.
 */
public final class PersonRules {
  private static final String USE_TRANSFORMS =
      " Use the transform S4Encrypt on a source and S4Decrypt on a sink, with your converter in their"
          + " s4.converter and value.converter=org.apache.kafka.connect.converters.ByteArrayConverter.";

  private PersonRules() {}

  /** For S4Converter. This goes by its own settings alone, so that validation sees it too. */
  public static void checkConverter(Settings settings) {
    if (settings.hasPersonStore() || settings.person().namesOne()) {
      throw new ConfigException(
          "S4Converter takes neither s4.person nor s4.person.store. It cannot see whose record it"
              + " has, nor pass over an erased one, so that one erasure would stop a sink for good."
              + " Record keys need neither setting. For values:"
              + USE_TRANSFORMS);
    }
  }

  /** For whatever seals values or fields, by its connector's settings. */
  public static void checkResealing(Settings settings, Neighbours neighbours) {
    if (neighbours.decryptsWithStore() && settings.person().kind() == PersonSetting.Kind.UNSET) {
      throw new ConfigException(
          "S4Decrypt opens people's records in this connector, and this plugin would seal them again"
              + " under the topic's key, beyond erasure. Seal them with S4Encrypt, and give it"
              + " s4.person and s4.person.store. If the topic's key is meant, give this plugin"
              + " s4.person=none.");
    }
  }

  /** For S4HeaderConverter, by its own settings. */
  public static void checkHeaderConverter(Settings settings) {
    if (settings.person().namesOne()) {
      throw new ConfigException(
          "A header converter cannot see whose record it has. Move s4.person to the transform"
              + " S4Encrypt, which tells it.");
    }
  }

  /** For S4HeaderConverter, by its connector's. */
  public static void checkHeaderConverter(Settings settings, Neighbours neighbours) {
    if (neighbours.isSink()) {
      if (neighbours.decryptsWithStore() && !settings.hasPersonStore()) {
        throw new ConfigException(
            "S4Decrypt has a store of personal keys and S4HeaderConverter has none, so the sink would"
                + " stop at a person's first sealed header. Give it the same, in"
                + " header.converter.s4.person.store.");
      }
    } else if (neighbours.areKnown()
        && settings.hasPersonStore()
        && !neighbours.encryptsForPeople()
        && !meansTopicKey(settings)) {
      throw new ConfigException(
          "S4HeaderConverter has s4.person.store, but nothing in this source tells it whose record"
              + " it has, so nothing could be erased. Use the transform S4Encrypt, with s4.person.");
    }
  }

  /** Why a converter may not seal a header that is no {@link OwnedHeader}, or null if it may. */
  public static @Nullable String doubtAboutUnowned(Settings settings, Neighbours neighbours) {
    if (meansTopicKey(settings)) {
      return null;
    } else if (!neighbours.areKnown()) {
      return "This converter cannot see whether its connector seals for people. If it does not, give"
          + " the converter s4.person=none.";
    } else if (!neighbours.encryptsForPeople() && !settings.hasPersonStore()) {
      return null;
    }
    return neighbours.hasHeaderConverter()
        ? "S4Encrypt has not said whose it is. Put S4Encrypt after the transform that adds it, and"
            + " give it every record. If such headers are nobody's, set header.converter.s4.person=none."
        : "Only our header converter can learn whose it is. Set"
            + " header.converter=io.s4sigma.connect.S4HeaderConverter, with the same keyring.";
  }

  private static boolean meansTopicKey(Settings settings) {
    return settings.person().kind() == PersonSetting.Kind.NONE;
  }
}
