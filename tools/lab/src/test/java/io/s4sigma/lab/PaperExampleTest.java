package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.s4sigma.lab.internal.algebra.Matrix;
import io.s4sigma.lab.internal.algebra.Vector;
import io.s4sigma.lab.internal.experiments.PaperExample;
import io.s4sigma.lab.internal.systems.Mode;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PaperExampleTest {
  private final PaperExample example = PaperExample.withDerivedD1();

  @Test
  void everyStepMatchesTheVector() throws IOException {
    JsonNode expected = vectorFile().get("steps");
    List<PaperExample.Step> steps = example.run(PaperExample.RECEIVER_START);
    assertThat(steps).hasSize(expected.size());
    for (PaperExample.Step step : steps) {
      JsonNode row = expected.get(step.t() - 1);
      assertThat(List.of(step.s(), step.sHat(), step.p(), step.c(), step.pHat()))
          .isEqualTo(
              Stream.of("transmitterState", "receiverState", "plaintext", "ciphertext", "recovered")
                  .map(name -> vector(row.get(name)))
                  .toList());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void givenAndDerivedMatricesMatchTheVector(int j) throws IOException {
    JsonNode file = vectorFile();
    Mode mode = example.matrices().modes().get(j);
    assertThat(List.of(mode.Q(), mode.E(), mode.L(), mode.B(), mode.F(), mode.A(), mode.D()))
        .isEqualTo(
            Stream.of("Q", "E", "L", "B", "F", "A", "D")
                .map(m -> matrix(file.get(m).get(j)))
                .toList());
  }

  @Test
  void thePrintedD1FitsNeitherSign() {
    Mode mode = PaperExample.withPrintedD1().matrices().modes().get(0);
    Matrix product = mode.R().times(mode.L());
    assertThat(mode.D()).isNotIn(product.plus(mode.Q()), product.minus(mode.Q()));
  }

  @Test
  void theCommandPrintsTheStepsAndBothCounts() {
    Run run = Run.lab("example");
    assertThat(run.exit()).isZero();
    assertThat(run.out())
        .contains("1   1  (2 4 1)  (0 2 4)  (2 1 3)  (6 1 2)  (0 0 0)")
        .containsPattern("printed D_1 .*: 49 of 343 .*, 294 never")
        .containsPattern("derived D_1 .*: 343 of 343 .*within 2 steps\\), 0 never");
  }

  private static JsonNode vectorFile() throws IOException {
    try (InputStream in =
        PaperExampleTest.class.getResourceAsStream("/vectors/paper-example.json")) {
      return new ObjectMapper().readTree(in);
    }
  }

  private static Vector vector(JsonNode symbols) {
    return Vector.of(PaperExample.GF7, symbols.valueStream().mapToLong(JsonNode::asLong).toArray());
  }

  private static Matrix matrix(JsonNode rows) {
    return new Matrix(rows.valueStream().map(PaperExampleTest::vector).toList());
  }
}
