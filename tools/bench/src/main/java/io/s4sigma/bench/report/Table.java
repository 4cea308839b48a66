package io.s4sigma.bench.report;

import java.util.ArrayList;
import java.util.List;

/** A Markdown table whose columns also line up in a terminal. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();

  public Table(List<String> headings) {
    rows.add(headings);
  }

  /** A table with a column of names, and then the others. */
  public static Table of(String corner, List<String> headings, String... more) {
    return new Table(row(corner, headings, more));
  }

  public void add(String name, List<String> cells, String... more) {
    rows.add(row(name, cells, more));
  }

  private static List<String> row(String name, List<String> cells, String... more) {
    List<String> row = new ArrayList<>(List.of(name));
    row.addAll(cells);
    row.addAll(List.of(more));
    return row;
  }

  @Override
  public String toString() {
    List<StringBuilder> lines = new ArrayList<>();
    for (int line = 0; line <= rows.size(); line++) {
      lines.add(new StringBuilder("|"));
    }
    for (int column = 0; column < rows.get(0).size(); column++) {
      int at = column;
      List<String> cells = new ArrayList<>(rows.stream().map(row -> row.get(at)).toList());
      int width = cells.stream().mapToInt(String::length).reduce(3, Math::max);
      cells.add(1, column == 0 ? "-".repeat(width) : "-".repeat(width - 1) + ":");
      String form = column == 0 ? " %-" + width + "s |" : " %" + width + "s |";
      for (int line = 0; line < lines.size(); line++) {
        lines.get(line).append(form.formatted(cells.get(line)));
      }
    }
    return String.join("\n", lines) + "\n";
  }
}
