package io.s4sigma.streams.verify;

import io.s4sigma.streams.compare.Content;
import io.s4sigma.streams.job.Progress;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** What a comparison has seen of people and their erasure. */
public final class Erasures {
  private final Set<String> inputsWithLeftOut = new HashSet<>();
  private long leftOut;
  private long inCopy;
  private long inCopyAlone;
  private boolean uncovered;

  /** Erased records that the copy lacks. */
  void leftOut(String input, long records) {
    if (records > 0) {
      inputsWithLeftOut.add(input);
      leftOut += records;
    }
  }

  void matched(Content input, Content copy) {
    if (input.isErased() || copy.isErased()) {
      inCopy++;
      inCopyAlone += input.isErased() || input.isOfTheSamePersonAs(copy) ? 0 : 1;
    }
    uncovered |= input.isUncoveredIn(copy);
  }

  void uncovered() {
    uncovered = true;
  }

  /** Whether something that is a person's in an input is plaintext in its copy. */
  public boolean anyUncovered() {
    return uncovered;
  }

  public boolean anyLeftOutOf(String input) {
    return inputsWithLeftOut.contains(input);
  }

  long heldByTheCopy() {
    return inCopy;
  }

  /** Empty, or the end of a sentence. */
  String summary() {
    return leftOut + inCopy == 0
        ? ""
        : String.format(
            Locale.ROOT, ", and %,d erased, of which the copy holds %,d", leftOut + inCopy, inCopy);
  }

  public void warn(Progress progress) {
    if (inCopyAlone > 0) {
      progress.warn(
          String.format(
              Locale.ROOT,
              "%,d records are erased in the copy, but can be read in the input until you delete it",
              inCopyAlone));
    }
  }
}
