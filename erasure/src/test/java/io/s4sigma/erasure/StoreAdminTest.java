package io.s4sigma.erasure;

import static io.s4sigma.erasure.TestStore.LONG;
import static io.s4sigma.erasure.TestStore.SHORT;
import static io.s4sigma.erasure.TestStore.keyOf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.core.people.PersonName;
import io.s4sigma.erasure.StoreAdmin.Counts;
import io.s4sigma.erasure.StoreAdmin.State;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoreAdminTest {
  @TempDir Path folder;

  @Test
  void aSecondInitChangesNothing() throws IOException {
    try (TestStore store = new TestStore(folder, LONG)) {
      keyOf(store.client(), "ann");
      byte[] before = Files.readAllBytes(store.file);

      assertThat(StoreAdmin.init(store.settings, SHORT)).isFalse();
      assertThat(store.file).hasBinaryContent(before);
      assertThat(Files.getPosixFilePermissions(store.file))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
  }

  @Test
  void anErasureLeavesAMarkAndNoWayFromTheName() {
    try (TestStore store = new TestStore(folder, LONG);
        StoreAdmin admin = StoreAdmin.open(store.settings)) {
      long ann = keyOf(store.client(), "ann").id();
      long bob = keyOf(store.client(), "bob").id();

      assertThat(admin.erase(ann)).isTrue();
      assertThat(admin.erase(ann)).isFalse();
      assertThat(admin.erase(7)).isFalse();
      assertThat(admin.mark(bob)).isFalse();
      assertThat(admin.mark(8)).isTrue();

      assertThat(Stream.of(ann, bob, 7L, 8L).map(admin::state))
          .containsExactly(State.ERASED, State.LIVE, State.UNKNOWN, State.ERASED);
      assertThat(admin.find(PersonName.of("ann"))).isEmpty();
      assertThat(admin.counts()).isEqualTo(new Counts(1, 2));
      List<Long> marks = new ArrayList<>();
      admin.forEachErased(marks::add);
      assertThat(marks).containsExactly(ann, 8L);
    }
  }

  /** There are enough rows for pages to split, and they come from a writer that wipes nothing. */
  @ParameterizedTest
  @ValueSource(strings = {"DELETE", "WAL"})
  void afterAScrubNoFileHasAnErasedKeyOrDigest(String journal) throws IOException {
    try (TestStore store = new TestStore(folder, LONG);
        Database other = new Database(store.settings, true);
        StoreAdmin admin = StoreAdmin.open(store.settings)) {
      other.call(
          on -> {
            Database.query(on, row -> 0, "PRAGMA journal_mode = " + journal);
            Database.query(on, row -> 0, "PRAGMA secure_delete = 0");
            return Database.update(
                on,
                "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 600)"
                    + " INSERT INTO s4_people (id, digest, secret)"
                    + " SELECT i, randomblob(32), randomblob(32) FROM n");
          });
      keyOf(store.client(), "ann@example.com");
      List<String> gone = new ArrayList<>();
      for (long id = 1; id <= 600; id += 10) {
        gone.add(text(store.bytes("SELECT secret FROM s4_people WHERE id = ?", id)));
        gone.add(text(store.bytes("SELECT digest FROM s4_people WHERE id = ?", id)));
      }
      assertThat(gone).as("the control").allMatch(allFiles()::contains);

      for (long id = 1; id <= 600; id += 10) {
        assertThat(admin.erase(id)).isTrue();
      }
      admin.scrub();

      assertThat(gone).noneMatch(allFiles()::contains);
      assertThat(allFiles().contains(text("ann@example.com".getBytes(UTF_8)))).isFalse();
    }
  }

  private String allFiles() throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        all.append(text(Files.readAllBytes(file)));
      }
    }
    return all.toString();
  }

  private static String text(byte[] bytes) {
    return new String(bytes, ISO_8859_1);
  }
}
