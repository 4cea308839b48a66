package io.s4sigma.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ApiTest {
  private static final Path LIST = Path.of("api.txt");

  @Test
  void theProductHasExactlyTheListedApi() throws Exception {
    SortedSet<String> present = Api.list();
    if (Boolean.getBoolean("s4.regenerate")) {
      Files.write(LIST, present);
    }
    List<String> listed = Files.readAllLines(LIST);

    List<String> changes =
        Stream.concat(
                listed.stream().filter(fact -> !present.contains(fact)).map(fact -> "\n- " + fact),
                present.stream().filter(fact -> !listed.contains(fact)).map(fact -> "\n+ " + fact))
            .toList();

    assertThat(changes)
        .withFailMessage(
            "The API differs from dist/api.txt. A line that is gone may break users' programs. See"
                + " \"The API\" in CONTRIBUTING.md.%s",
            String.join("", changes))
        .isEmpty();
  }
}
