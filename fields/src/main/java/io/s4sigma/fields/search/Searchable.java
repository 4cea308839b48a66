package io.s4sigma.fields.search;

/** A value to search, as deep as a path can lead. */
public interface Searchable {
  void run(Search search);

  /** False only if no name and no string has these ASCII letters or digits. It saves a search. */
  default boolean mayHold(String word) {
    return true;
  }
}
