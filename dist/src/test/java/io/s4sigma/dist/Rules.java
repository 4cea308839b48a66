package io.s4sigma.dist;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;

/** The rules of ARCHITECTURE.md. */
final class Rules {
  private static final String ROOT = "io.s4sigma.";

  /** The modules that each one may use, by the first word of their packages. */
  static final Map<String, List<String>> USES =
      Map.ofEntries(
          Map.entry("cipher", List.of()),
          Map.entry("kafka", List.of("cipher")),
          Map.entry("fields", List.of("cipher", "kafka")),
          Map.entry("erasure", List.of("cipher", "kafka")),
          Map.entry("kms", List.of("kafka")),
          Map.entry("spring", List.of("kafka", "fields")),
          Map.entry("connect", List.of("cipher", "kafka", "fields")),
          Map.entry("cli", List.of("cipher", "kafka", "fields", "erasure")),
          Map.entry("streams", List.of("cipher", "kafka", "erasure", "cli")),
          Map.entry("lab", List.of("cipher", "cli")),
          Map.entry("local", List.of("cipher", "kafka", "cli")),
          Map.entry("demo", List.of("cipher", "kafka", "fields", "erasure", "cli", "local")),
          Map.entry(
              "bench", List.of("cipher", "kafka", "fields", "erasure", "cli", "local", "demo")));

  /** What lower packages throw or call. These are API, so they cannot move down to them. */
  private static final Set<String> CONTRACT =
      Set.of(
          "io.s4sigma.cipher.Outcome",
          "io.s4sigma.cipher.S4Exception",
          "io.s4sigma.kafka.S4KeyProvider",
          "io.s4sigma.kafka.S4Kms",
          "io.s4sigma.kafka.S4KmsException",
          "io.s4sigma.kafka.S4SerializationException",
          "io.s4sigma.kafka.S4SerializationException$Reason",
          "io.s4sigma.kafka.S4UnsynchronizedException");

  private static final DescribedPredicate<JavaClass> GLUE =
      describe(
          "are the glue to Kafka's clients",
          type -> resideInAPackage("io.s4sigma.kafka..").test(type) && !isContract(type));

  static final ArchRule MODULES_DEPEND_ONE_WAY =
      classes()
          .should(
              use(
                  "only the modules below their own",
                  (from, to) ->
                      module(from).equals(module(to))
                          || USES.getOrDefault(module(from), List.of()).contains(module(to))));

  static final ArchRule PACKAGES_DEPEND_ONE_WAY =
      slices()
          .matching("io.s4sigma.(**)")
          .should()
          .beFreeOfCycles()
          .ignoreDependency(
              DescribedPredicate.<JavaClass>alwaysTrue(),
              describe("the contract", Rules::isContract));

  static final ArchRule CORE_KNOWS_NO_GLUE =
      noClasses().that().resideInAPackage("io.s4sigma.core..").should().dependOnClassesThat(GLUE);

  static final ArchRule CORE_KNOWS_NO_CLIENT =
      noClasses()
          .that()
          .resideInAPackage("io.s4sigma.core..")
          .and()
          .resideOutsideOfPackages("io.s4sigma.core.log", "io.s4sigma.core.lookback")
          .should()
          .dependOnClassesThat()
          .resideInAPackage("org.apache.kafka.clients..")
          .because("only the scan of a log and the look-back read");

  static final ArchRule AVRO_IS_OPTIONAL =
      noClasses()
          .that()
          .resideInAnyPackage("io.s4sigma.cli..", "io.s4sigma.fields..", "io.s4sigma.connect..")
          .and()
          .resideOutsideOfPackage("io.s4sigma.fields.internal.avro")
          .should()
          .dependOnClassesThat()
          .resideInAPackage("org.apache.avro..")
          .because("users of JSON do not have it");

  static final ArchRule INTERNAL_STAYS_IN_ITS_MODULE =
      classes().should(use("no internal package of another module", Rules::respectsInternal));

  private Rules() {}

  /** Takes the names of two packages of ours. Only lab may check the cipher from inside. */
  static boolean respectsInternal(String from, String to) {
    return !List.of(to.split("\\.")).contains("internal")
        || module(from).equals(module(to))
        || (module(from).equals("lab") && module(to).equals("cipher"));
  }

  static String module(String packageName) {
    String first = packageName.substring(ROOT.length()).split("\\.", -1)[0];
    return first.equals("core") ? "kafka" : first;
  }

  private static boolean isContract(JavaClass type) {
    return CONTRACT.contains(type.getBaseComponentType().getName());
  }

  private static ArchCondition<JavaClass> use(String what, BiPredicate<String, String> allowed) {
    return new ArchCondition<>("use " + what) {
      @Override
      public void check(JavaClass from, ConditionEvents events) {
        for (var dependency : from.getDirectDependenciesFromSelf()) {
          String to = dependency.getTargetClass().getBaseComponentType().getPackageName();
          if (to.startsWith(ROOT) && !allowed.test(from.getPackageName(), to)) {
            events.add(SimpleConditionEvent.violated(dependency, dependency.getDescription()));
          }
        }
      }
    };
  }
}
