import io.s4sigma.cli.Main;
import io.s4sigma.kafka.S4Serializer;
import java.io.Writer;
import java.lang.invoke.MethodType;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipFile;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.transforms.Transformation;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Lists the settings, metrics and flags of the build on the class path, as facts for {@link
 * Breaks}. It takes the file to write, and the serde's jars separated by semicolons.
 */
final class Surface {
  private static final Pattern RANGE = Pattern.compile("\\[(?:(-?\\d+),)?\\.\\.\\.(?:,(-?\\d+))?]");
  private static final Properties FACTS = new Properties();

  public static void main(String[] args) throws Exception {
    settings("serde", serdeDefinition(args[1].split(";")));
    for (Transformation<?> plugin : ServiceLoader.load(Transformation.class)) {
      plugin(plugin, plugin.config());
    }
    for (Converter plugin : ServiceLoader.load(Converter.class)) {
      plugin(plugin, plugin.config());
    }
    metrics();
    command("s4", tool().getCommandSpec());
    try (Writer out = Files.newBufferedWriter(Path.of(args[0]))) {
      FACTS.store(out, null);
    }
  }

  // Only the next two methods reach past the API. They go by type, so names are free to change.

  private static ConfigDef serdeDefinition(String[] jars) throws Exception {
    List<ConfigDef> found = new ArrayList<>();
    for (String jar : jars) {
      try (ZipFile zip = new ZipFile(jar)) {
        for (String file : zip.stream().map(Object::toString).toList()) {
          if (file.startsWith("io/s4sigma/") && file.endsWith(".class")) {
            String name = file.replaceAll("\\.class$", "").replace('/', '.');
            Class<?> type = Class.forName(name, false, Surface.class.getClassLoader());
            for (Method factory : factories(type, ConfigDef.class)) {
              if (factory.getParameterCount() == 0) {
                found.add((ConfigDef) factory.invoke(null));
              }
            }
          }
        }
      }
    }
    return found.stream()
        .max((a, b) -> a.names().size() - b.names().size())
        .orElseThrow(() -> lost("no static method without parameters returns a ConfigDef"));
  }

  private static CommandLine tool() throws Exception {
    List<Method> found = factories(Main.class, CommandLine.class);
    if (found.size() != 1) {
      throw lost("Main has " + found.size() + " static methods that return a CommandLine, not 1");
    }
    return (CommandLine) found.get(0).invoke(null, new Object[found.get(0).getParameterCount()]);
  }

  private static List<Method> factories(Class<?> owner, Class<?> result) {
    List<Method> found = new ArrayList<>(List.of(owner.getDeclaredMethods()));
    found.removeIf(m -> !Modifier.isStatic(m.getModifiers()) || m.getReturnType() != result);
    found.removeIf(Method::isSynthetic);
    found.forEach(method -> method.setAccessible(true));
    return found;
  }

  private static IllegalStateException lost(String cause) {
    return new IllegalStateException(
        cause + ". Make .ci/api-check/Surface.java find it in both this build and the release.");
  }

  private static void plugin(Object plugin, ConfigDef definition) {
    if (plugin.getClass().getName().startsWith("io.s4sigma.")) {
      settings(plugin.getClass().getSimpleName(), definition);
    }
  }

  private static void settings(String owner, ConfigDef definition) {
    String parent = "settings of " + owner;
    fact(parent, "");
    for (ConfigKey key : definition.configKeys().values()) {
      String setting = parent + " > " + key.name;
      fact(setting, "");
      fact(setting + " > type", key.type);
      if (key.hasDefault()) {
        fact(setting + " > default", shown(key.defaultValue));
      } else {
        fact(setting + " > required", setting);
      }
      String described = String.valueOf(key.validator);
      Matcher range = RANGE.matcher(described);
      if (range.matches()) {
        fact(setting + " > minimum", range.group(1));
        fact(setting + " > maximum", range.group(2));
      } else if (accepts(key, "unheard")) {
        fact(setting + " > accepts any word", "");
      } else {
        // A validator names its words only in its description, so each is also tried.
        for (String word : described.split("[^\\w-]+")) {
          for (String form :
              List.of(word.toLowerCase(Locale.ROOT), word.toUpperCase(Locale.ROOT))) {
            if (!form.isEmpty() && accepts(key, form)) {
              fact(setting + " > accepts " + form, "");
            }
          }
        }
      }
    }
  }

  private static boolean accepts(ConfigKey key, String word) {
    try {
      Object value = ConfigDef.parseType(key.name, word, key.type);
      if (key.validator != null) {
        key.validator.ensureValid(key.name, value);
      }
      return true;
    } catch (ConfigException refused) {
      return false;
    }
  }

  private static void metrics() throws Exception {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    Set<ObjectName> before = server.queryNames(null, null);
    // The MBean's name holds the key id, so both builds need the same key.
    byte[] key = new byte[32];
    new Random(1).nextBytes(key);
    try (S4Serializer<byte[]> serializer = new S4Serializer<>()) {
      serializer.configure(Map.of("s4.key", Base64.getEncoder().encodeToString(key)), false);
      Set<ObjectName> beans = new HashSet<>(server.queryNames(null, null));
      beans.removeAll(before);
      for (ObjectName bean : beans) {
        String parent = "metrics of " + bean.getCanonicalName();
        fact(parent, "");
        for (MBeanAttributeInfo attribute : server.getMBeanInfo(bean).getAttributes()) {
          // Kafka declares every attribute a double, whatever its value is.
          Object value = server.getAttribute(bean, attribute.getName());
          fact(parent + " > " + attribute.getName(), value.getClass().getSimpleName());
        }
      }
    }
  }

  private static void command(String path, CommandSpec spec) {
    fact(path, "");
    for (var option : spec.options()) {
      List<String> names = new ArrayList<>(List.of(option.names()));
      names.replaceAll(name -> path + " > " + name);
      for (String name : names) {
        argument(name, String.join("\n", names), option);
        fact(name + " > arity", option.arity());
      }
    }
    for (var parameter : spec.positionalParameters()) {
      String name = path + " > parameter " + parameter.index().min();
      argument(name, name, parameter);
      fact(name + " > last index", parameter.index().max());
      fact(name + " > maximum", parameter.arity().max());
      fact(name + " > minimum", parameter.arity().min());
    }
    for (var group : spec.argGroups()) {
      if (group.multiplicity().min() > 0) {
        String name = path + " > " + group.synopsis();
        fact(name + " > required", name);
      }
    }
    // The keys include each command's aliases.
    spec.subcommands().forEach((name, sub) -> command(path + " > " + name, sub.getCommandSpec()));
  }

  private static void argument(String name, String allNames, ArgSpec spec) {
    fact(name, "");
    if (spec.required() && spec.group() == null) {
      fact(name + " > required", allNames);
    } else {
      Object preset = spec.defaultValue() != null ? spec.defaultValue() : spec.initialValue();
      fact(name + " > default", shown(preset));
    }
    // The name of one of our own types is no part of the promise.
    Class<?> type = MethodType.methodType(spec.auxiliaryTypes()[0]).wrap().returnType();
    fact(name + " > type", type.getName().startsWith("java.") ? type.getSimpleName() : "custom");
    if (spec.isMultiValue()) {
      fact(name + " > repeatable", "");
    }
    fact(name + " > separator", spec.splitRegex());
    if (spec.completionCandidates() != null) {
      spec.completionCandidates().forEach(word -> fact(name + " > accepts " + word, ""));
    }
  }

  private static String shown(Object preset) {
    String text = Objects.toString(preset, "");
    return text.equals("[]") ? "" : text;
  }

  private static void fact(String name, Object value) {
    if (value != null) {
      FACTS.setProperty(name, value.toString());
    }
  }
}
