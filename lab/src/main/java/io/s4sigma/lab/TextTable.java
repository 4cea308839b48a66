package io.s4sigma.lab;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Prints rows in columns that are as wide as their widest entry. */
final class TextTable {
  private final List<List<String>> rows = new ArrayList<>();

  TextTable(Object... headings) {
    add(headings);
  }

  void add(Object... entries) {
    rows.add(Arrays.stream(entries).map(String::valueOf).toList());
  }

  void print(PrintWriter out) {
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        String entry = row.get(column);
        line.append(entry).append(" ".repeat(width(column) - entry.length() + 2));
      }
      out.println(line.toString().stripTrailing());
    }
  }

  private int width(int column) {
    return rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow();
  }
}
