package io.s4sigma.core.wrapping;

import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.SettingNames;
import io.s4sigma.core.support.Callers;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serializer;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a client's value serde is ours or may pass values on to ours. An interceptor sees
 * only the class, and in a consumer before Kafka has made an instance of it.
 */
public final class Delegation {
  /** The names of our deserializers of values. */
  public static final Set<String> READERS =
      Set.of("io.s4sigma.kafka.S4Deserializer", "io.s4sigma.fields.S4FieldDeserializer");

  /** Libraries' serdes that do their work themselves. */
  private static final Pattern SELF_CONTAINED =
      Pattern.compile(
          "(org\\.apache\\.kafka|io\\.confluent|io\\.apicurio)\\..*"
              + "|org\\.springframework\\..*(Json|String|Bytes)(S|Des)erializer"
              + "|io\\.s4sigma\\.(kafka|fields)\\.S4\\w+(S|Des)erializer");

  private static final Pattern HOLDS_SERDE =
      Pattern.compile("(common\\.serialization\\.|\\.S4)(Serializer|Deserializer|Serde|Field)");

  private static final String SPRING_DELEGATE = "spring.deserializer.value.delegate.class";

  private static final Set<String> IN_PROCESS = ConcurrentHashMap.newKeySet();
  private static final ThreadLocal<@Nullable Set<String>> IN_TRIAL = new ThreadLocal<>();

  private Delegation() {}

  /** One of our serdes is being made or configured. */
  static void seen(Class<?> ours) {
    IN_PROCESS.add(ours.getName());
    Set<String> trial = IN_TRIAL.get();
    if (trial != null) {
      trial.add(ours.getName());
    }
  }

  /**
   * False only if there is no sign that it does.
   *
   * @param place {@code value.serializer} or {@code value.deserializer}
   * @param ours the names of the classes that would do
   */
  public static boolean mayReach(Map<String, ?> client, String place, Set<String> ours) {
    String name = ClientSettings.text(client, place);
    if (ours.contains(name)) {
      return true;
    } else if (SELF_CONTAINED.matcher(name).matches()) {
      return false;
    } else if (name.equals(Callers.SPRING_ERROR_HANDLING_DESERIALIZER.className())
        && client.containsKey(SPRING_DELEGATE)) {
      return mayReach(client, SPRING_DELEGATE, ours);
    }
    // Kafka shows an instance as its class, and that may hold any instance of ours.
    return isNamedIn(client, ours)
        || (client.get(place) instanceof Class<?> type
            && mayBeGivenOne(type)
            && !Collections.disjoint(IN_PROCESS, ours))
        || !Collections.disjoint(seenInTrial(name, client), ours);
  }

  /** Whether a consumer's settings name ours, for record keys or for another to delegate to. */
  public static boolean namesKeyDeserializer(Map<String, ?> consumer) {
    return isNamedIn(consumer, Set.of("io.s4sigma.kafka.S4KeyDeserializer"));
  }

  /** As among a delegating serde's own settings, by name or as an instance. */
  private static boolean isNamedIn(Map<String, ?> client, Set<String> ours) {
    return SettingNames.others(client).values().stream()
        .map(String::valueOf)
        .anyMatch(value -> ours.stream().anyMatch(value::contains));
  }

  /** Otherwise each instance is like the one that Kafka would make, and the trial decides. */
  private static boolean mayBeGivenOne(Class<?> type) {
    return Arrays.stream(type.getDeclaredConstructors())
            .anyMatch(each -> each.getParameterCount() > 0)
        || type.isSynthetic()
        || type.isAnonymousClass()
        || Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
            .flatMap(each -> Arrays.stream(each.getDeclaredFields()))
            .anyMatch(field -> HOLDS_SERDE.matcher(field.getGenericType().getTypeName()).find());
  }

  /** Sets up an instance of the class as Kafka would, and closes it. */
  private static Set<String> seenInTrial(String name, Map<String, ?> client) {
    Set<String> seen = new HashSet<>();
    IN_TRIAL.set(seen);
    try (AutoCloseable twin = Utils.newInstance(name, AutoCloseable.class)) {
      if (twin instanceof Serializer<?> serializer) {
        serializer.configure(client, false);
      } else if (twin instanceof Deserializer<?> deserializer) {
        deserializer.configure(client, false);
      }
      return seen;
    } catch (Exception e) {
      return seen; // If ours has refused a setting, it will tell the client itself.
    } finally {
      IN_TRIAL.remove();
    }
  }
}
