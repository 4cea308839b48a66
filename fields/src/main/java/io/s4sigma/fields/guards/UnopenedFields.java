package io.s4sigma.fields.guards;

import io.s4sigma.core.records.RecordKey;
import io.s4sigma.fields.paths.FieldPath;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.sealing.SealedValues;
import io.s4sigma.fields.sealing.SelfContainedOpener;
import io.s4sigma.fields.search.Search;
import io.s4sigma.fields.search.Searchable;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a reader from handing out a sealed field as if it were the value. Only one that is
 * authentic where it stands counts, since anyone can type text that looks like one.
 */
public record UnopenedFields(FieldSettings settings, SelfContainedOpener opener) {
  /** How many earlier paths are tried for one value, as each costs a tag. */
  private static final int MAX_PATHS = 16;

  /**
   * Takes a value whose named fields are open.
   *
   * @param tagged the paths that were opened for their tags
   */
  public void check(String topic, @Nullable RecordKey key, Searchable value, Set<String> tagged) {
    FieldTree sealed = settings.sealed();
    if (sealed != null && value.mayHold(FieldDecryption.MAGIC)) {
      value.run(
          new Place(
              new Source(this, topic, key, tagged), null, "", Set.of(), settings.paths(), sealed));
    }
  }

  private record Source(
      UnopenedFields guard, String topic, @Nullable RecordKey key, Set<String> tagged) {
    void check(byte[] record, Place place) {
      String path = place.path();
      Stream<String> paths =
          Stream.concat(place.paths(), Stream.ofNullable(guard.settings.aliases().earlier(path)));
      if (!tagged.contains(path)
          && paths.anyMatch(one -> guard.opener.isAuthentic(topic, record, key, one))) {
        throw guard.opener.refusal(
            Reason.MISCONFIGURED,
            topic,
            "Field '"
                + path
                + "' is encrypted, but this reader does not name it, and would hand out ciphertext."
                + " Add it to s4.fields to open it, or to s4.fields.sealed to leave it encrypted."
                + " The record is good: do not skip it.");
      }
    }
  }

  /** A path is spelt only for the rare value that looks sealed. */
  private record Place(
      Source source,
      @Nullable Place parent,
      String name,
      Set<String> aliases,
      @Nullable FieldTree named,
      @Nullable FieldTree sealed)
      implements Search {
    @Override
    public @Nullable Search inside(String member) {
      return inside(member, Set.of());
    }

    @Override
    public @Nullable Search inside(String member, Set<String> earlier) {
      FieldTree opened = named == null ? null : named.child(member);
      FieldTree left = sealed == null ? null : sealed.child(member);
      boolean covered = (opened != null && opened.isLeaf()) || (left != null && left.isLeaf());
      return covered ? null : new Place(source, this, member, earlier, opened, left);
    }

    @Override
    public void found(Object value) {
      byte[] record = parent == null ? null : SealedValues.record(value);
      if (record != null) {
        source.check(record, this);
      }
    }

    String path() {
      return paths().findFirst().orElseThrow();
    }

    /** Its path, and then those that Avro's aliases may have resolved to it. */
    Stream<String> paths() {
      List<String> names =
          Stream.concat(Stream.of(name), aliases.stream()).map(FieldPath::spell).toList();
      return parent == null || parent.parent == null
          ? names.stream()
          : parent
              .paths()
              .flatMap(way -> names.stream().map(last -> way + "." + last))
              .limit(MAX_PATHS);
    }
  }
}
