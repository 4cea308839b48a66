package io.s4sigma.bench;

import java.util.Arrays;
import java.util.List;

/** Reads the tables that the benchmark prints. */
final class Figures {
  private Figures() {}

  /** The medians in the first row of this name, from the table with this corner. */
  static List<Double> row(String text, String corner, String name) {
    List<String> cells =
        text.lines()
            .map(line -> Arrays.stream(line.split("\\|")).skip(1).map(String::strip).toList())
            .dropWhile(line -> line.indexOf(corner) != 0)
            .filter(line -> line.indexOf(name) == 0)
            .findFirst()
            .orElseThrow();
    return cells.stream()
        .skip(1)
        .filter(cell -> !cell.isEmpty())
        .map(cell -> Double.valueOf(cell.replaceAll(",| .*", "")))
        .toList();
  }
}
