import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.TreeSet;

/**
 * Takes the facts of a release and of a later build, and prints a line for each break. A fact's
 * name is a path, as in {@code s4 > consume > --topic > arity}.
 */
final class Breaks {
  private static final String STEP = " > ";
  private static final String REQUIRED = STEP + "required";

  public static void main(String[] args) throws IOException {
    Properties release = read(args[0]);
    Properties later = read(args[1]);
    for (String name : new TreeSet<>(release.stringPropertyNames())) {
      String was = release.getProperty(name);
      String now = later.getProperty(name);
      if (now == null) {
        if (has(later, parent(name)) && !isLimit(name) && !isLoosened(name, later)) {
          System.out.println(name + ": is gone");
        }
      } else if (!keeps(name, was, now)) {
        System.out.println(name + ": was '" + was + "', is '" + now + "'");
      }
    }
    for (String name : new TreeSet<>(later.stringPropertyNames())) {
      String now = later.getProperty(name);
      if (name.endsWith(REQUIRED)) {
        // The value lists the aliases. A new command or plugin may require what it likes.
        if (has(release, parent(parent(name)))
            && now.lines().noneMatch(alias -> has(release, alias + REQUIRED))) {
          System.out.println(parent(name) + ": is now required");
        }
      } else if (isLimit(name) && has(release, parent(name)) && !has(release, name)) {
        System.out.println(name + ": was unlimited, is '" + now + "'");
      }
    }
  }

  /** A fact that takes something away from the user, so losing it is no break. */
  private static boolean isLimit(String name) {
    return name.matches(".* > (required|minimum|maximum)");
  }

  private static boolean isLoosened(String name, Properties later) {
    return name.contains(STEP + "accepts ") && has(later, parent(name) + STEP + "accepts any word");
  }

  private static boolean keeps(String name, String was, String now) {
    return switch (name.replaceAll(".* > ", "")) {
      case "required" -> true;
      case "minimum" -> Long.parseLong(now) <= Long.parseLong(was);
      case "maximum", "last index" -> Long.parseLong(now) >= Long.parseLong(was);
      default -> now.equals(was);
    };
  }

  private static String parent(String name) {
    return name.substring(0, Math.max(0, name.lastIndexOf(STEP)));
  }

  private static boolean has(Properties facts, String name) {
    return name.isEmpty() || facts.containsKey(name);
  }

  private static Properties read(String file) throws IOException {
    Properties facts = new Properties();
    try (Reader in = Files.newBufferedReader(Path.of(file))) {
      facts.load(in);
    }
    return facts;
  }
}
