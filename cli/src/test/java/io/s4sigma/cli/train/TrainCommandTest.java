package io.s4sigma.cli.train;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.attribute.PosixFilePermissions.fromString;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Run;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class TrainCommandTest {
  private static final String ORDERS = String.join("\n", MadeUpOrders.lines(1, 500));

  @TempDir Path folder;
  private Path target;

  @BeforeEach
  void nameTarget() {
    target = folder.resolve("orders.dict");
  }

  private static int withLz4(Run run, String row) {
    String line = run.out().lines().filter(text -> text.startsWith(row)).findFirst().orElseThrow();
    return Integer.parseInt(line.substring(row.length()).strip().split(" ", -1)[0]);
  }

  private static byte[] afterLengths(List<byte[]> values) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    for (byte[] value : values) {
      out.writeInt(value.length);
      out.write(value);
    }
    return bytes.toByteArray();
  }

  @Test
  void itPrintsTheSizesAndBothRisksAndNoSample() throws IOException {
    Path samples = Files.writeString(folder.resolve("samples"), ORDERS);
    Run run = s4("keys", "train", target, "--samples", samples).exits(0);
    assertThat(withLz4(run, "with this dictionary"))
        .isGreaterThan(withLz4(run, "plain topic"))
        .isLessThan(withLz4(run, "encrypted today") / 2);
    assertThat(run.out()).contains("100 values", "Assumed");
    assertThat(run.err())
        .contains("outlives retention", "leaks through sizes", "Do not", "--dictionary")
        .doesNotContain("zstd alone");
    assertThat(run.out() + run.err()).doesNotContain("Rotterdam");
    assertThat(target)
        .hasBinaryContent(DictionaryTrainer.train(SampleFile.read(samples)).dictionary());
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void theFileIsPrivateAndNeverReplaced() throws IOException {
    piped(ORDERS, "keys", "train", target, "--samples", "-").exits(0);
    assertThat(Files.getPosixFilePermissions(target)).isEqualTo(fromString("rw-------"));
    Files.writeString(target, "mine");
    assertThat(piped(ORDERS, "keys", "train", target, "--samples", "-").exits(2).err())
        .contains("already exists");
    assertThat(target).hasContent("mine");
  }

  @Test
  void noFileIsMadeWithoutEnoughSamplesFromOneSource() {
    assertThat(piped("a\n".repeat(11), "keys", "train", target, "--samples", "-").exits(2).err())
        .contains("too few samples: there are 11");
    assertThat(s4("keys", "train", target).exits(2).err()).contains("--topic NAME or --samples");
    s4("keys", "train", target, "--topic", "t", "--samples", "-").exits(2);
    assertThat(s4("keys", "train", target, "--topic", "t").exits(2).err())
        .contains("--bootstrap-server");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void samplesWithOneRecordKeyCountAsOne() {
    String keyed =
        IntStream.range(0, 500)
            .mapToObj(
                i ->
                    i % 2 == 0
                        ? "0\t{\"name\":\"Wilhelmina Drucker\"}"
                        : i + "\t" + MadeUpOrders.lines(i, 1).get(0))
            .collect(joining("\n"));
    piped(keyed, "keys", "train", target, "--samples", "-", "--key-separator", "\\t").exits(0);
    assertThat(target).content(ISO_8859_1).contains("Rotterdam").doesNotContain("Wilhelmina");

    Path other = folder.resolve("other");
    Object[] train = {"keys", "train", other, "--samples", "-", "--key-separator", "\\t"};
    assertThat(piped(keyed.replaceAll("(?m)^\\d+", "1"), train).exits(2).err())
        .contains("have 1 record keys");
    assertThat(piped(ORDERS, train).exits(2).err()).contains("sample 1 has no key separator");
    assertThat(other).doesNotExist();
  }

  @Test
  void aDictionaryThatSavesNothingIsNotWritten() throws IOException {
    Random random = new Random(1);
    List<byte[]> noise = Stream.generate(() -> new byte[200]).limit(200).toList();
    noise.forEach(random::nextBytes);
    assertThat(piped(afterLengths(noise), "keys", "train", target, "--samples", "-").exits(1).err())
        .contains("none was written");
    assertThat(target).doesNotExist();
  }

  @Test
  void itSaysSoWhereZstdAloneWillDo() {
    Random random = new Random(1);
    List<String> values =
        Stream.generate(() -> Long.toHexString(random.nextLong()).repeat(50)).limit(200).toList();
    assertThat(
            piped(String.join("\n", values), "keys", "train", target, "--samples", "-")
                .exits(0)
                .err())
        .contains("s4.compression=zstd");
  }

  @Test
  void aClearSchemaPrefixStaysOutOfTheDictionary() throws IOException {
    String prefix = "\0\0\0\1\7";
    byte[] framed =
        afterLengths(ORDERS.lines().map(line -> (prefix + line).getBytes(ISO_8859_1)).toList());
    Path config = Files.writeString(folder.resolve("config"), "s4.schema.prefix=clear");
    piped(framed, "keys", "train", target, "--samples", "-", "--command-config", config).exits(0);
    assertThat(target).content(ISO_8859_1).contains("Rotterdam").doesNotContain(prefix);
    Path whole = folder.resolve("whole.dict");
    piped(framed, "keys", "train", whole, "--samples", "-").exits(0);
    assertThat(whole).content(ISO_8859_1).contains(prefix);
  }
}
