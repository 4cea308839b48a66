package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LabCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "table --trials 4 | --trials must be from 5 to 1000000, not 4",
        "table --seed x | --seed",
        "compare --trials 0 | --trials must be from 1",
        "layers --trials 4 | --trials must be from 5",
        "sync --field 9 | give a prime such as 7, or a power of two",
        "sync --field 1 | give a prime",
        "sync --field 2^0 | give a prime",
        "sync --field 2^513 | up to 2^512",
        "sync --dimension 0 | --dimension must be from 1 to 64",
        "sync --modes 257 | --modes must be from 1 to 256",
        "example --plot errors.svg | --plot draws PNG only"
      })
  void badUsageNamesTheFix(String arguments, String message) {
    Run run = Run.lab(arguments.split(" ", -1));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message);
    assertThat(run.out()).isEmpty();
  }

  @Test
  void withoutACommandItListsThem() {
    Run run = Run.lab();
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("example", "sync", "compare", "layers", "table");
  }

  @ParameterizedTest
  @ValueSource(strings = {"example", "sync", "compare", "layers", "table"})
  void everyCommandHasHelp(String command) {
    Run run = Run.lab(command, "--help");
    assertThat(run.exit()).isZero();
    assertThat(run.out()).contains("Usage: lab " + command);
  }

  @ParameterizedTest
  @CsvSource({"7,GF(7)", "2,GF(2)", "256,GF(2^8)", "2^128,GF(2^128)", "gf(2^8),GF(2^8)"})
  void fieldsAreReadAsPeopleWriteThem(String text, String field) {
    assertThat(new FieldConverter().convert(text)).hasToString(field);
  }

  @Test
  void syncPrintsWhatItMeasuredBesideTheBound() {
    Run run =
        Run.lab("sync", "--field", "2^16", "--dimension", "4", "--modes", "3", "--trials", "3");
    assertThat(run.exit()).isZero();
    assertThat(run.out())
        .containsPattern("MDCBC( +4 / 4){5}")
        .containsPattern("MCFB( +4 / 4){5}")
        .containsPattern("S4 +2 / 2 +4 / 5")
        .containsPattern("GF\\(2\\^16\\), n = 4, modes = 3 +4 / 4 +\\d / 9");
  }
}
