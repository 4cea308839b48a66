package io.s4sigma.core.kms.pkcs11;

import io.s4sigma.core.kms.adapter.AdapterSettings;
import io.s4sigma.core.support.ProcessSettings;
import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.S4KmsException;
import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Serves {@code pkcs11:} keys, which are AES keys in an HSM. */
public final class Pkcs11Kms implements S4Kms {
  /** The names under {@code s4.kms.pkcs11.}. */
  static final List<String> SETTINGS = List.of("pin", "pin.file", "slot");

  private static final String LIBRARY = "pkcs11.library";

  private interface PinSource {
    Pin now() throws S4KmsException;
  }

  private record Target(Slot slot, String label, PinSource pin) {}

  private @Nullable Target target;

  @Override
  public String scheme() {
    return "pkcs11";
  }

  @Override
  public void configure(String uri, Map<String, String> given) {
    if (given.containsKey("library")) {
      throw new ConfigException(
          "A library is code that runs, so a client's settings cannot name it. Give its path in "
              + ProcessSettings.describe(LIBRARY)
              + ".");
    }
    AdapterSettings settings = new AdapterSettings(name(), given, SETTINGS);
    Pkcs11Uri key = Pkcs11Uri.parse(uri);
    String slot = key.slot() != null ? key.slot() : settings.text("slot");
    // This goes into the provider's configuration, where a line break would start a directive.
    if (slot != null && !(slot.matches("\\d{1,18}") && Long.parseLong(slot) <= Integer.MAX_VALUE)) {
      throw new ConfigException("Give the slot as a decimal number from 0 to 2147483647.");
    }
    target = new Target(Slot.of(library(), slot), key.label(), pin(settings));
  }

  private static String library() {
    String path = ProcessSettings.get(LIBRARY);
    if (!new File(path).isAbsolute()
        || !new File(path).isFile()
        || path.matches("(?s).*[\"\n].*")) {
      throw new ConfigException(
          (path.isEmpty() ? "No PKCS#11 library is named." : "The PKCS#11 library was not found.")
              + " Give its absolute path in "
              + ProcessSettings.describe(LIBRARY)
              + ".");
    }
    return path;
  }

  private static PinSource pin(AdapterSettings settings) {
    String given = settings.text("pin");
    Path file = settings.path("pin.file");
    if (file != null && given == null) {
      return () -> Pin.read(file, settings.fullName("pin.file"));
    }
    String pin = given != null ? given : Objects.toString(System.getenv("S4_PKCS11_PIN"), "");
    if (file != null || pin.isBlank()) {
      throw new ConfigException(
          "Set one of s4.kms.pkcs11.pin and s4.kms.pkcs11.pin.file, or the variable S4_PKCS11_PIN.");
    }
    return () -> new Pin(pin.strip(), 0);
  }

  @Override
  public byte[] wrap(byte[] dataKey, byte[] associatedData) throws S4KmsException {
    Target at = Objects.requireNonNull(target);
    return at.slot.use(
        at.pin.now(),
        "wrap under " + at.label,
        token -> new TokenKey(token, at.label).wrap(dataKey, associatedData));
  }

  @Override
  public byte[] unwrap(byte[] wrapped, byte[] associatedData) throws S4KmsException {
    if (wrapped.length <= TokenKey.OVERHEAD) {
      throw S4KmsException.refused("The wrapped data key is cut short. Restore the keyring.");
    }
    Target at = Objects.requireNonNull(target);
    return at.slot.use(
        at.pin.now(),
        Arrays.hashCode(wrapped) + " " + Arrays.hashCode(associatedData) + " under " + at.label,
        token -> new TokenKey(token, at.label).unwrap(wrapped, associatedData));
  }
}
