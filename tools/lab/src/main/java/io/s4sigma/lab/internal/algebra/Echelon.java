package io.s4sigma.lab.internal.algebra;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Gauss–Jordan elimination. */
final class Echelon {
  private Echelon() {}

  /** A basis of the span of at least one vector, in reduced row echelon form. */
  static List<Vector> basis(List<Vector> vectors) {
    List<Vector> rows = new ArrayList<>(vectors);
    int rank = 0;
    for (int column = 0; column < vectors.get(0).length(); column++) {
      for (int i = rank; i < rows.size(); i++) {
        if (rows.get(i).get(column).signum() != 0) {
          Collections.swap(rows, i, rank);
          clearColumn(rows, rank++, column);
          break;
        }
      }
    }
    return rows.subList(0, rank);
  }

  private static void clearColumn(List<Vector> rows, int pivotRow, int column) {
    Vector row = rows.get(pivotRow);
    Vector pivot = row.times(row.field().invert(row.get(column)));
    rows.replaceAll(each -> each.minus(pivot.times(each.get(column))));
    rows.set(pivotRow, pivot);
  }
}
