import io.s4sigma.kafka.S4Deserializer;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads what Write has left in a folder, with the release's API alone. */
public class Read {
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]{20}");

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    String keyring = folder.resolve("1.keyring").toString();
    for (String plaintext : List.of("reject", "accept")) {
      try (var reader = reader(Map.of("s4.keyring.path", keyring, "s4.plaintext", plaintext))) {
        lines(folder.resolve("1.records")).forEach(line -> opens(reader, line[0], line[1]));
        lines(folder.resolve("2.records")).forEach(line -> refuses(reader, line[0], line[1]));
      }
    }
    Path newer = folder.resolve("2.keyring");
    String secrets = Files.readString(newer);
    refusesKeys("s4.keyring.path", newer.toString(), "version", secrets);
    refusesKeys("s4.keyring", secrets, "version", secrets);
    refusesKeys("s4.key", Files.readString(folder.resolve("2.key")), "not Base64", secrets);
  }

  private static S4Deserializer<byte[]> reader(Map<String, String> settings) {
    return new S4Deserializer<>(new ByteArrayDeserializer(), settings);
  }

  private static List<String[]> lines(Path file) throws IOException {
    List<String> lines = Files.readAllLines(file);
    require(!lines.isEmpty(), file + " is empty");
    return lines.stream().map(line -> line.split(":")).toList();
  }

  private static void opens(S4Deserializer<byte[]> reader, String value, String record) {
    byte[] opened = reader.deserialize("t", HexFormat.of().parseHex(record));
    require(Arrays.equals(opened, HexFormat.of().parseHex(value)), "A value came back changed");
  }

  private static void refuses(S4Deserializer<byte[]> reader, String kind, String record) {
    try {
      reader.deserialize("t", HexFormat.of().parseHex(record));
      require(false, "The release took a format-2 record: " + kind);
    } catch (S4SerializationException e) {
      require(
          e.reason() == Reason.UNSUPPORTED_VERSION && e.getMessage().contains("Upgrade"),
          "For a format-2 record (" + kind + ") the release says " + e.getMessage());
    }
  }

  private static void refusesKeys(String setting, String value, String cause, String secrets) {
    try {
      reader(Map.of(setting, value)).close();
      require(false, "The release took a format-2 key in " + setting);
    } catch (ConfigException e) {
      StringWriter trace = new StringWriter();
      e.printStackTrace(new PrintWriter(trace));
      require(
          BASE64.matcher(secrets).results().noneMatch(it -> trace.toString().contains(it.group())),
          "The release's error for " + setting + " shows a secret");
      require(e.getMessage().contains(cause), "The release's error is " + e.getMessage());
      System.out.println("Refused: " + e.getMessage());
    }
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
