package io.s4sigma.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.cli.Tool.Result;
import io.s4sigma.local.postgres.LocalPostgres;
import java.io.IOException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PeopleIT extends ToolCase {
  private static final String PRODUCE = "produce --partition 0 --key-separator | ";
  private static final String HEADERS = " --sealed-header email";

  private String store = "";

  @BeforeEach
  void makeStore() {
    store = " --store jdbc:sqlite:" + folder.resolve("people.db");
    s4.people("", "init --recheck-ms 100" + store);
  }

  private void erase(String name) {
    s4.people(name, "erase --yes -" + store);
  }

  @Test
  void anErasedPersonIsPassedOverAndCountedAndCanComeBack() throws IOException {
    s4.hideRecordKeys();
    s4.configure("s4.sync.interval=0");
    String lines = "email:a|ann|1\nemail:b|bob|2\nemail:a|ann|3\nemail:a|ann|-\nemail:b|bob|4\n";
    String produce = PRODUCE + "--headers-delimiter | --null-marker - --person key" + HEADERS;
    s4.pipe(0, lines, produce + store);
    erase("ann");
    s4.pipe(0, "email:a|ann|5\n", produce + store);

    String consume = ALL + " --print-headers --print-key --key-separator |" + HEADERS;
    Result read = s4.run(0, consume + store);
    assertThat(read.out().lines())
        .containsExactly("email:b|bob|2", "email:null|ann|null", "email:b|bob|4", "email:a|ann|5");
    assertThat(read.err()).contains("erased records passed over: 2");
    assertThat(s4.run(0, "consume --partition 0 --offset 2 --max-messages 2" + store).out())
        .isEqualTo("null\n4\n");

    assertThat(s4.run(0, "audit" + store).out()).containsPattern("-0 +5 +2 +0 +6 +3 +0\n");
    assertThat(s4.run(0, "audit").out()).contains("no --store").doesNotContain("ERASED");
    assertThat(s4.run(2, "audit KEYLESS" + store).err()).contains("add --keyring");
    assertThat(s4.run(1, consume + " --skip-message-on-error").err()).contains("add --store");
  }

  @Test
  void aGroupGetsPastAnEndThatIsAllErased() {
    s4.pipe(0, "bob|1\n" + "ann|2\n".repeat(120), PRODUCE + "--person key" + store);
    erase("ann");
    String consume = ALL + " --group " + s4.topic + store;
    assertThat(s4.run(0, consume))
        .isEqualTo(new Result("1\n", "s4: erased records passed over: 120\n"));
    assertThat(s4.run(0, consume)).isEqualTo(new Result("", ""));
  }

  @Test
  void anErasedFieldIsPrintedAsNull() {
    String lines = "{\"id\":1,\"email\":\"a\"}\n{\"id\":2,\"email\":\"b\"}\n";
    s4.pipe(0, lines, "produce --partition 0 --field email --person field:id" + store);
    erase("1");
    Result read = s4.run(0, ALL + " --field email" + store);
    assertThat(read.out()).isEqualTo(lines.replace("\"a\"", "null"));
    assertThat(read.err()).contains("erased fields and headers: 1");
    assertThat(s4.run(0, "audit --field email" + store).out())
        .containsPattern("-0 +0 +0 +0 +2 +1 +0\n");
  }

  @Test
  void aLineWithoutAPersonStopsTheProducer() {
    assertThat(s4.pipe(1, "ann|1\n |2\nbob|3\n", PRODUCE + "--person key" + store).err())
        .contains("lines stored: 1", "line 2", "no-person");
  }

  @Test
  void anotherStoreIsNoErasure() {
    s4.pipe(0, "ann|1\n", PRODUCE + "--person key" + store);
    s4.people("", "init" + store + "2");
    assertThat(s4.run(1, ALL + store + "2").err()).contains("unknown-key");
    assertThat(s4.run(1, "audit" + store + "2").out()).contains("store does not know");
  }

  @Test
  void noDictionaryIsTrainedOnPeople() throws IOException {
    String lines =
        IntStream.range(0, 300)
            .mapToObj(n -> n + "|{\"status\":\"awaiting payment\"}\n")
            .collect(Collectors.joining());
    String train = "keys train " + folder.resolve("dictionary");
    s4.pipe(0, lines, PRODUCE.strip());
    s4.configure("s4.person=key");
    assertThat(s4.run(2, train + store).err()).contains("s4.person", "no erasure");
    s4.configure();
    s4.pipe(0, "ann|1\n", PRODUCE + "--person key" + store);
    assertThat(s4.run(2, train + store).err()).contains("sealed for people", "made-up");
    assertThat(folder.resolve("dictionary")).doesNotExist();
  }

  @Test
  @Tag("slow")
  void nothingIsSkippedWhilePostgresIsDown() {
    try (LocalPostgres postgres = LocalPostgres.start()) {
      store =
          " --store %s --store-user %s --store-password-file %s"
              .formatted(postgres.url(), LocalPostgres.ADMIN, postgres.passwordFile());
      s4.people("", "init --recheck-ms 100" + store);
      s4.pipe(0, "ann|1\nbob|2\n", PRODUCE + "--person key" + store);
      erase("ann");

      postgres.stop();
      String consume = ALL + " --skip-message-on-error --group " + s4.topic + store;
      assertThat(s4.run(3, consume).err()).contains("keys-unavailable");
      assertThat(s4.run(3, "audit" + store).out()).contains("INCOMPLETE");
      postgres.startAgain();
      assertThat(s4.run(0, consume).out()).isEqualTo("2\n");
    }
  }
}
