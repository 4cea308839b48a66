package io.s4sigma.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.core.importer.Location;
import com.tngtech.archunit.core.importer.Locations;
import com.tngtech.archunit.lang.ArchRule;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Each rule holds for the product, and fails for a class that is written to break it. */
class ArchitectureTest {
  private static final Pattern PACKAGE =
      Pattern.compile("(?m)^(?:package|import(?: static)?) (io\\.s4sigma(?:\\.[a-z]\\w*)+)");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("jmh_generated"))
          .importPackages("io.s4sigma");

  /** A rule, a package, and a class that the rule keeps from that package. */
  static Stream<Arguments> rules() {
    return Stream.of(
        arguments(Rules.AVRO_IS_OPTIONAL, "fields.paths", "org.apache.avro.Schema"),
        arguments(Rules.MODULES_DEPEND_ONE_WAY, "fields.paths", "io.s4sigma.cli.shell.Failure"),
        arguments(Rules.PACKAGES_DEPEND_ONE_WAY, "core.keyring", "io.s4sigma.core.metrics.Meters"),
        arguments(Rules.CORE_KNOWS_NO_GLUE, "core.records", "io.s4sigma.kafka.S4LookBack"),
        arguments(
            Rules.CORE_KNOWS_NO_CLIENT, "core.records", "org.apache.kafka.clients.admin.Admin"),
        arguments(
            Rules.INTERNAL_STAYS_IN_ITS_MODULE, "cli.audit", "io.s4sigma.cipher.internal.Session"));
  }

  @Test
  void everyModuleIsChecked() throws IOException {
    assertThat(
            sources().stream()
                .map(file -> file.toString().replace(File.separatorChar, '.'))
                .filter(file -> file.contains(".src.main.java."))
                .map(file -> Rules.module(file.substring(file.indexOf("io.s4sigma."))))
                .distinct())
        .containsExactlyInAnyOrderElementsOf(Rules.USES.keySet());
    assertThat(PRODUCT.stream().map(type -> Rules.module(type.getPackageName())).distinct())
        .containsExactlyInAnyOrderElementsOf(Rules.USES.keySet());
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("rules")
  void theProductKeepsTheRule(ArchRule rule) {
    rule.check(PRODUCT);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("rules")
  void theRuleCanFail(ArchRule rule, String from, String to, @TempDir Path folder)
      throws IOException {
    String source = "package io.s4sigma.%s; class Intruder { %s field; }".formatted(from, to);
    Path file = Files.writeString(folder.resolve("Intruder.java"), source);
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", file.toString()))
        .isZero();
    List<Location> places = new ArrayList<>(Locations.ofPackage("io.s4sigma." + from));
    places.add(Location.of(folder));
    places.add(Location.of(getClass().getResource("/" + to.replace('.', '/') + ".class")));
    JavaClasses both = new ClassFileImporter().importLocations(places);

    assertThatThrownBy(() -> rule.check(both))
        .isInstanceOf(AssertionError.class)
        .hasMessageContaining("Intruder");
  }

  /** The rules see neither tests nor constants, which the compiler copies. */
  @Test
  void noSourceFileImportsAnotherModulesInternalPackage() throws IOException {
    List<Path> intruders = new ArrayList<>();
    for (Path file : sources()) {
      if (importsInternal(Files.readString(file))) {
        intruders.add(file);
      }
    }
    assertThat(intruders).isEmpty();
    assertThat(
            importsInternal(
                "package io.s4sigma.it;\nimport io.s4sigma.kafka.internal.PluginNames;"))
        .isTrue();
  }

  /** The Java files of every module, with its tests. */
  private static List<Path> sources() throws IOException {
    List<Path> sources = new ArrayList<>();
    try (Stream<Path> roots = Files.find(Path.of(".."), 3, (path, kind) -> path.endsWith("src"))) {
      for (Path root : roots.filter(it -> !it.startsWith("../.ci")).toList()) {
        try (Stream<Path> files = Files.walk(root)) {
          files.filter(file -> file.toString().endsWith(".java")).forEach(sources::add);
        }
      }
    }
    return sources;
  }

  private static boolean importsInternal(String source) {
    List<String> named = PACKAGE.matcher(source).results().map(found -> found.group(1)).toList();
    return !named.stream().allMatch(each -> Rules.respectsInternal(named.get(0), each));
  }
}
