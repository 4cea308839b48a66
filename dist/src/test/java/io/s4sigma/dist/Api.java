package io.s4sigma.dist;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.s4sigma.cli.Main;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.storage.Converter;
import org.apache.kafka.connect.transforms.Transformation;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;

/** Lists what users' programs may rely on, one fact on each line. */
final class Api {
  /** The public classes of these packages, and three more. */
  private static final List<String> SOURCES =
      List.of(
          "cipher/src/main/java/io/s4sigma/cipher",
          "serde/src/main/java/io/s4sigma/kafka",
          "fields/src/main/java/io/s4sigma/fields",
          "connect-smt/src/main/java/io/s4sigma/connect",
          "integrations/spring/src/main/java/io/s4sigma/spring",
          "cli/src/main/java/io/s4sigma/cli/S4Formatter.java",
          "cli/src/main/java/io/s4sigma/cli/S4LineReader.java",
          "streams-app/src/main/java/io/s4sigma/streams/StreamsCommand.java");

  private static final Pattern HIDDEN = Pattern.compile("(?s)@hidden.*?\\bpublic [^(]*?(\\w+)\\(");
  private static final Pattern PACKAGES = Pattern.compile("\\b(?:[a-z]\\w*\\.)+(?=[A-Z])");
  private static final Pattern NAME = Pattern.compile("`((?:s4\\.|s4sigma\\.|S4_|VAULT_)[\\w.]+)`");

  private final SortedSet<String> facts = new TreeSet<>();

  static SortedSet<String> list() throws Exception {
    Api api = new Api();
    for (String source : SOURCES) {
      try (Stream<Path> files = Files.walk(Path.of("..", source), 1)) {
        for (Path file : files.filter(it -> it.toString().endsWith(".java")).toList()) {
          api.classes(file);
        }
      }
    }
    api.settings();
    for (Transformation<?> plugin : ServiceLoader.load(Transformation.class)) {
      api.plugin(plugin, plugin.config());
    }
    for (Converter plugin : ServiceLoader.load(Converter.class)) {
      api.plugin(plugin, plugin.config());
    }
    api.metrics();
    Method commands = Main.class.getDeclaredMethod("commands", Stdio.class);
    commands.setAccessible(true);
    api.command("s4", ((CommandLine) commands.invoke(null, (Object) null)).getCommandSpec());
    return api.facts;
  }

  /** By javap, which needs none of the optional libraries that loading the class would. */
  private void classes(Path source) throws IOException {
    Set<String> hidden =
        HIDDEN.matcher(Files.readString(source)).results().map(it -> it.group(1)).collect(toSet());
    String name = source.getFileName().toString().replace(".java", "");
    Path folder = Path.of(source.getParent().toString().replace("src/main/java", "target/classes"));
    try (var compiled = Files.newDirectoryStream(folder, name + "{,$*}.class")) {
      for (Path file : compiled) {
        List<String> lines = javap(file);
        String owner = file.getFileName().toString().replace(".class", "");
        if (lines.get(0).startsWith("public ")) {
          facts.add("class " + owner + ": " + lines.get(0).replace(" {", ""));
          lines.stream()
              .filter(line -> line.endsWith(";"))
              .filter(line -> hidden.stream().noneMatch(it -> line.contains(" " + it + "(")))
              .map(line -> PACKAGES.matcher(line.strip()).replaceAll(""))
              .forEach(line -> facts.add("member " + owner + ": " + line));
        }
      }
    }
  }

  private static List<String> javap(Path file) throws IOException {
    StringWriter text = new StringWriter();
    PrintWriter out = new PrintWriter(text);
    ToolProvider javap = ToolProvider.findFirst("javap").orElseThrow();
    if (javap.run(out, out, "-protected", "-constants", file.toString()) != 0) {
      throw new IOException(text.toString());
    }
    return text.toString().lines().filter(line -> !line.startsWith("Compiled from")).toList();
  }

  /** From their page, which each module's own tests compare with its definitions. */
  private void settings() throws IOException {
    String section = "";
    for (String line : Files.readAllLines(Path.of("../docs/reference/settings.md"))) {
      if (line.startsWith("## ")) {
        section = line.substring(3);
      }
      String[] cells = line.split(" \\| ", -1);
      if (line.startsWith("| `s4.") && cells.length == 4) {
        facts.add(
            "setting %s (%s): %s, default [%s]"
                .formatted(cells[0].substring(2), section, cells[1], cells[2])
                .replace("`", ""));
      } else if (section.equals("KMS services") || section.equals("Environment variables")) {
        NAME.matcher(line)
            .results()
            .map(it -> it.group(1))
            .forEach(name -> facts.add((name.startsWith("s4.") ? "setting " : "variable ") + name));
      }
    }
  }

  private void plugin(Object plugin, ConfigDef definition) {
    if (plugin.getClass().getName().startsWith("io.s4sigma.")) {
      String name = plugin.getClass().getSimpleName();
      definition.names().forEach(setting -> facts.add("plugin " + name + " takes " + setting));
    }
  }

  private void metrics() throws JMException {
    MBeanServer server = ManagementFactory.getPlatformMBeanServer();
    // The MBean's name holds the key id.
    byte[] key = new byte[32];
    new Random(1).nextBytes(key);
    try (S4Serializer<byte[]> serializer = new S4Serializer<>()) {
      serializer.configure(Map.of("s4.key", Base64.getEncoder().encodeToString(key)), false);
      for (ObjectName bean : server.queryNames(new ObjectName("io.s4sigma:*"), null)) {
        facts.add("mbean " + bean.getCanonicalName());
        for (var attribute : server.getMBeanInfo(bean).getAttributes()) {
          // Kafka declares every attribute a double, whatever its value is.
          Object value = server.getAttribute(bean, attribute.getName());
          facts.add("metric " + attribute.getName() + ": " + value.getClass().getSimpleName());
        }
      }
    }
  }

  private void command(String path, CommandSpec spec) {
    facts.add("command " + path);
    for (var option : spec.options()) {
      if (!option.usageHelp()) {
        argument(path + " " + String.join("|", option.names()), option);
      }
    }
    spec.positionalParameters().forEach(it -> argument(path + " #" + it.index(), it));
    spec.argGroups().stream()
        .filter(group -> group.multiplicity().min() > 0)
        .forEach(group -> facts.add("flag " + path + " " + group.synopsis() + ": required"));
    // The keys include each command's aliases.
    spec.subcommands().forEach((name, sub) -> command(path + " " + name, sub.getCommandSpec()));
  }

  private void argument(String name, ArgSpec spec) {
    Class<?> type = spec.auxiliaryTypes()[0];
    List<String> words = new ArrayList<>();
    if (spec.completionCandidates() != null) {
      spec.completionCandidates().forEach(words::add);
    }
    String preset =
        Objects.toString(spec.defaultValue(), Objects.toString(spec.initialValue(), ""));
    facts.add(
        Stream.of(
                // The name of one of our own types is no part of the promise.
                type.getName().startsWith("io.s4sigma.") ? "text" : type.getSimpleName(),
                "takes " + spec.arity(),
                words.isEmpty() ? "" : "one of " + words,
                spec.isMultiValue() ? "repeatable" : "",
                spec.splitRegex().isEmpty() ? "" : "split at " + spec.splitRegex(),
                spec.required() && spec.group() == null ? "required" : "",
                preset.isEmpty() || preset.equals("[]") ? "" : "default " + preset)
            .filter(part -> !part.isEmpty())
            .collect(joining(", ", "flag " + name + ": ", "")));
  }
}
