import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.luben.zstd.ZstdDictTrainer;
import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.kafka.S4Serializer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Leaves keyrings and records of both formats in a folder, for Read. */
public class Write {
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    KeyEntry first = new KeyEntry(Secret.random(), true, List.of());
    KeyEntry second = new KeyEntry(Secret.random(Secret.Kind.FORMAT_2), false, List.of());
    KeyEntry third =
        new KeyEntry(
            Secret.random(Secret.Kind.FORMAT_2_DICTIONARY), dictionary(), false, List.of("t"));
    String keyring = KeyringWriter.reveal(new Keyring(List.of(first), Secret.random()));
    Files.writeString(folder.resolve("1.keyring"), keyring);
    Files.writeString(
        folder.resolve("2.keyring"),
        KeyringWriter.reveal(new Keyring(List.of(first, second, third), Secret.random())));
    Files.writeString(folder.resolve("2.key"), second.secret().reveal());
    Files.write(folder.resolve("1.records"), format1(keyring, first.key()));
    Files.write(folder.resolve("2.records"), format2(second.key(), third.key()));
  }

  private static KeyDictionary dictionary() {
    ZstdDictTrainer trainer = new ZstdDictTrainer(1 << 20, 1024);
    for (int n = 0; n < 1000; n++) {
      trainer.addSample(value(n % 20));
    }
    return KeyDictionary.of(trainer.trainSamples());
  }

  private static byte[] value(int n) {
    return ("order " + n + ", ").repeat(n).getBytes(UTF_8);
  }

  /** Each line has a value and its record, in hex: from the serde, and in both ordered modes. */
  private static List<String> format1(String keyring, S4Key key) {
    List<String> lines = new ArrayList<>();
    SessionWriter windows = SessionWriter.ordered(key, 1);
    SessionWriter links = SessionWriter.ordered(key, 0);
    Map<String, String> settings = Map.of("s4.keyring", keyring, "s4.bind", "topic");
    try (var serializer = new S4Serializer<>(new ByteArraySerializer(), settings)) {
      for (int n : new int[] {0, 1, 4, 30, 5000}) {
        byte[] value = value(n);
        for (byte[] record :
            List.of(serializer.serialize("t", value), windows.seal(value), links.seal(value))) {
          lines.add(HexFormat.of().formatHex(value) + ":" + HexFormat.of().formatHex(record));
        }
      }
    }
    return lines;
  }

  /** Each line has a kind of record and one such record. */
  private static List<String> format2(S4Key bare, S4Key withDictionary) {
    SessionWriter writer = SessionWriter.unordered(bare);
    SessionWriter stream = SessionWriter.ordered(bare, 0);
    stream.seal(value(1));
    return List.of(
        line("session", Layout.WINDOW, writer.seal(value(1))),
        line("stream", Layout.STREAM, stream.seal(value(1))),
        line("prefixed", Layout.WINDOW, writer.sealAfterSchemaPrefix(new byte[9], Context.NONE)),
        line("alone", Layout.ALONE, writer.seal(value(1), Context.NONE.bindField("card"))),
        line("compressed", Layout.COMPRESSED, writer.compressing().seal(value(30))),
        line(
            "dictionary",
            Layout.COMPRESSED,
            SessionWriter.unordered(withDictionary).compressing().seal(value(15))));
  }

  private static String line(String kind, int flag, byte[] record) {
    if (!Header.parse(record).has(flag)) {
      throw new AssertionError("The record for '" + kind + "' is of another kind.");
    }
    return kind + ":" + HexFormat.of().formatHex(record);
  }
}
