package io.s4sigma.lab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.s4sigma.lab.internal.experiments.ErrorPlot;
import io.s4sigma.lab.internal.experiments.PaperExample;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.jfree.data.xy.XYSeriesCollection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ErrorPlotTest {
  @TempDir Path folder;

  @Test
  void theErrorsFallToZeroAfterOneStepOrAtWorstTwo() {
    PaperExample example = PaperExample.withDerivedD1();
    for (XYSeriesCollection lines :
        List.of(
            ErrorPlot.series(example, PaperExample.Step::stateErrors),
            ErrorPlot.series(example, PaperExample.Step::plaintextErrors))) {
      assertThat(stepsWithErrors(lines, 0)).containsExactly(1);
      assertThat(stepsWithErrors(lines, 1)).containsExactly(1, 2);
    }
  }

  @Test
  void drawsBothLinesIntoAPng() throws IOException {
    assumeTrue(ErrorPlot.canDrawText(), "this Java runtime has no fonts");
    Path file = folder.resolve("errors.png");
    assertThat(Run.lab("example", "--plot", file.toString()).exit()).isZero();
    BufferedImage image = ImageIO.read(file.toFile());
    int width = image.getWidth();
    assertThat(image.getRGB(0, 0, width, image.getHeight(), null, 0, width))
        .contains(0xFF0072B2, 0xFFD55E00);
  }

  @Test
  void aMissingFolderIsNamed() {
    assumeTrue(ErrorPlot.canDrawText(), "this Java runtime has no fonts");
    Run run = Run.lab("example", "--plot", folder.resolve("absent/errors.png").toString());
    assertThat(run.exit()).isEqualTo(3);
    assertThat(run.err()).contains("absent", "no such folder");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void withoutFontsTheErrorSaysWhatToInstall() throws Exception {
    Path file = folder.resolve("errors.png");
    Path output = folder.resolve("output.txt");
    Path noFonts = Files.writeString(folder.resolve("fonts.conf"), "<fontconfig/>");
    ProcessBuilder builder =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-Xmx64m",
            "-Duser.home=" + folder,
            "-cp",
            System.getProperty("java.class.path"),
            Run.class.getName(),
            "example",
            "--plot",
            file.toString());
    builder.environment().put("FONTCONFIG_FILE", noFonts.toString());
    Process process = builder.redirectErrorStream(true).redirectOutput(output.toFile()).start();
    try {
      assertThat(process.waitFor(3, TimeUnit.MINUTES)).isTrue();
    } finally {
      process.destroyForcibly();
    }
    assumeTrue(!Files.exists(file), "this Java runtime brings fonts of its own");
    assertThat(process.exitValue()).isEqualTo(3);
    assertThat(Files.readString(output))
        .contains("343 of 343", "has no fonts", "apt-get install fontconfig")
        .doesNotContain("Exception");
  }

  private static List<Integer> stepsWithErrors(XYSeriesCollection lines, int line) {
    return IntStream.range(0, lines.getItemCount(line))
        .filter(i -> lines.getYValue(line, i) > 0)
        .mapToObj(i -> lines.getX(line, i).intValue())
        .toList();
  }
}
