package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.beside.KeyHider;
import io.s4sigma.core.beside.KeyOpener;
import io.s4sigma.core.wrapping.OptionalKeys;
import io.s4sigma.core.wrapping.SharedResources;
import io.s4sigma.spring.internal.support.Reach;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.springframework.kafka.support.serializer.DelegatingByTopicSerialization;
import org.springframework.util.ReflectionUtils;

/** Tells whether an application's serde is ours already, itself or by its delegates. */
public final class Ours {
  private static final Pattern NAMES =
      Pattern.compile(
          "io\\.s4sigma\\.(kafka\\.S4|fields\\.S4Field)(Serializer|Deserializer|Serde)");

  private Ours() {}

  /** Whether it is one of our serdes for values, or the class or the name of one. */
  public static boolean is(Object object) {
    Class<?> type = object instanceof Class<?> given ? given : object.getClass();
    return NAMES.matcher(object instanceof String name ? name.strip() : type.getName()).matches();
  }

  public static boolean isIn(Object serde) {
    return ends(serde).stream().anyMatch(Ours::is);
  }

  public static boolean sealsFields(Object serde) {
    return ends(serde).stream()
        .anyMatch(end -> is(end) && end.getClass().getName().contains("Field"));
  }

  /**
   * Returns a serde of record keys.
   *
   * @throws ConfigException if it would hide or open them a second time
   */
  static <S> S withoutKeys(S serde) {
    Predicate<Object> leadsToKeys =
        part ->
            Reach.isLambda(part)
                || isSerde(part)
                || part instanceof OptionalKeys
                || part instanceof SharedResources;
    if (Reach.from(serde, leadsToKeys).stream()
        .anyMatch(part -> part instanceof KeyHider || part instanceof KeyOpener)) {
      throw new ConfigException(
          "This factory's serde for record keys has an s4sigma key wrapper with keys of its own, and"
              + " s4sigma puts another around it. Give the factory your own serde alone, and name"
              + " the keyring in Spring's properties or the factory's.");
    }
    return serde;
  }

  static boolean isAll(Object serde) {
    return isIn(serde) && ends(serde).stream().allMatch(Ours::is);
  }

  /**
   * The topics on which a serde does our work.
   *
   * @throws ConfigException if that depends on more than the topic
   */
  public static Predicate<String> topics(Object serde) {
    if (!isIn(serde)) {
      return topic -> false;
    } else if (isAll(serde)) {
      return topic -> true;
    }
    Object router = router(serde);
    Method find =
        Objects.requireNonNull(
            ReflectionUtils.findMethod(router.getClass(), "findDelegate", String.class));
    ReflectionUtils.makeAccessible(find);
    Map<String, Boolean> known = new ConcurrentHashMap<>();
    return topic ->
        known.computeIfAbsent(
            topic,
            name -> {
              Object delegate = ReflectionUtils.invokeMethod(find, router, name);
              return topics(Objects.requireNonNull(delegate)).test(name);
            });
  }

  /** The serde by topic that all values pass through. */
  private static Object router(Object serde) {
    if (serde instanceof DelegatingByTopicSerialization) {
      return serde;
    }
    List<Object> delegates = delegates(serde);
    if (delegates.size() != 1) {
      throw new ConfigException(
          serde.getClass().getName()
              + " hands some values to s4sigma's serde and others past it. Take S4Serializer and"
              + " S4Deserializer out of it, so that it is wrapped as a whole, and name the topics"
              + " that stay plain in s4.plain.topics.");
    }
    return router(delegates.get(0));
  }

  /** The serdes that do the work in the end. */
  private static List<Object> ends(Object serde) {
    return is(serde)
        ? List.of(serde)
        : Reach.from(serde, part -> Reach.isLambda(part) || (isSerde(part) && !is(part))).stream()
            .filter(part -> isSerde(part) && (is(part) || delegates(part).isEmpty()))
            .toList();
  }

  private static List<Object> delegates(Object serde) {
    return Reach.from(serde, Reach::isLambda).stream().skip(1).filter(Ours::isSerde).toList();
  }

  private static boolean isSerde(Object part) {
    return part instanceof Serializer || part instanceof Deserializer || part instanceof Serde;
  }
}
