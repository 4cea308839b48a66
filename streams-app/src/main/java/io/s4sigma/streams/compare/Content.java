package io.s4sigma.streams.compare;

import io.s4sigma.streams.placement.Digest;
import io.s4sigma.streams.records.BadRecord;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a record's headers and value hold, and whose they are. It shows no plaintext. */
public final class Content {
  private final Digest names;
  private final List<Part> headers;
  private final Part value;
  private final LongPredicate misnamed;

  /** {@code misnamed} asks the store whether a personal key is another than the record names. */
  Content(Digest names, List<Part> headers, Part value, LongPredicate misnamed) {
    this.names = names;
    this.headers = headers;
    this.value = value;
    this.misnamed = misnamed;
  }

  Part value() {
    return value;
  }

  private Stream<Part> parts() {
    return Stream.concat(headers.stream(), Stream.of(value));
  }

  /** Of all that can be read. */
  public Digest digest() {
    return parts().map(Part::digest).reduce(names, Digest::then);
  }

  /** Of whose each readable part is. */
  public Digest people() {
    if (!hasPerson()) {
      return Digest.ZERO;
    }
    return parts()
        .map(it -> it.person() == null || it.isErased() ? Digest.ZERO : new Digest(1, it.person()))
        .reduce(Digest.ZERO, Digest::then);
  }

  /** Why a part could not be opened, which then counts as it is stored. */
  public @Nullable BadRecord unreadable() {
    return parts().map(Part::unreadable).filter(Objects::nonNull).findFirst().orElse(null);
  }

  /** The value decides that. */
  public boolean isErased() {
    return value.isErased();
  }

  public boolean hasErasedPart() {
    return parts().anyMatch(Part::isErased);
  }

  /** Whether a part that can be read is someone's. */
  public boolean hasPerson() {
    return parts().anyMatch(it -> it.person() != null && !it.isErased());
  }

  public boolean hasSealedPart() {
    return parts().anyMatch(it -> it.state() == Part.State.SEALED);
  }

  /** Whether the two values are under one personal key. */
  public boolean isOfTheSamePersonAs(Content other) {
    return value.person() != null && value.person().equals(other.value.person());
  }

  int headerCount() {
    return headers.size();
  }

  /** Whether a copy holds the same, or held it until it was erased there. */
  public boolean fits(Content copy) {
    return headersFit(copy) && value.fits(copy.value);
  }

  boolean headersFit(Content copy) {
    return names.equals(copy.names) && !anyHeader(copy, (in, out) -> !in.fits(out));
  }

  @Nullable BadRecord unreadableHeader() {
    return headers.stream().map(Part::unreadable).filter(Objects::nonNull).findFirst().orElse(null);
  }

  boolean changesPersonIn(Content copy) {
    return value.changesPersonIn(copy.value) || anyHeader(copy, Part::changesPersonIn);
  }

  /** The parts whose person a copy takes from the name: the value, or a tombstone's headers. */
  private Stream<Part> namedParts() {
    return value.state() == Part.State.NULL ? headers.stream() : Stream.of(value);
  }

  /** Whether a copy would take a person from the record's name. */
  public boolean mayGainPerson() {
    return namedParts().anyMatch(it -> it.person() == null && it.state() != Part.State.NULL);
  }

  /** Of a copy: whether it is sealed for another than it names, which the input may have been. */
  public boolean isMisnamed() {
    return namedParts().anyMatch(this::isMisnamed);
  }

  private boolean isMisnamed(Part part) {
    Long person = part.person();
    return person != null && !part.isErased() && misnamed.test(person);
  }

  /** Whether what was nobody's is sealed, in a copy, for another than the record names. */
  boolean gainsWrongPersonIn(Content copy) {
    BiPredicate<Part, Part> wrong = (in, out) -> in.person() == null && copy.isMisnamed(out);
    return value.state() == Part.State.NULL
        ? anyHeader(copy, wrong)
        : wrong.test(value, copy.value);
  }

  /** Whether a part that is someone's is plaintext in a copy. */
  public boolean isUncoveredIn(Content copy) {
    return value.isUncoveredIn(copy.value) || anyHeader(copy, Part::isUncoveredIn);
  }

  private boolean anyHeader(Content copy, BiPredicate<Part, Part> test) {
    return names.equals(copy.names)
        && IntStream.range(0, headers.size())
            .anyMatch(i -> test.test(headers.get(i), copy.headers.get(i)));
  }
}
