package io.s4sigma.cli.keys.files;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedKeyring.Contents;
import io.s4sigma.core.kms.KmsFailure;
import io.s4sigma.core.kms.KmsKeys;
import io.s4sigma.core.kms.KmsSettings;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.Settings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The KMS keys that the user named for one command. Each is set up when it is first needed. */
public final class ToolKms implements AutoCloseable {
  /** From --kms, the settings file or the environment. */
  public final List<String> named;

  private final Stdio stdio;
  private final @Nullable KmsKeys keys;

  /** {@code others} were named in an option of this command's own. */
  public ToolKms(Map<String, Object> settings, List<String> others, Stdio stdio) {
    this.stdio = stdio;
    named = Settings.parse(settings).kmsKeys();
    List<String> all = new ArrayList<>(named);
    all.addAll(others);
    Map<String, Object> widened = new HashMap<>(settings);
    widened.put(Definitions.KMS_KEYS, all);
    KmsSettings checked = KmsSettings.of(Settings.parse(widened));
    keys = checked == null ? null : new KmsKeys(checked);
  }

  public Contents open(LockedKeyring locked) {
    KmsKeys.usable(locked, named);
    return ask(() -> keys().open(locked, failed -> stdio.say("warning: " + failed.getMessage())));
  }

  LockedKeyring lock(Contents contents, List<String> uris) {
    return ask(() -> keys().lock(contents, uris));
  }

  /** Returns the keyring once each named key that it is locked under has opened it. */
  LockedKeyring proveEachKeyOpens(LockedKeyring locked) {
    KmsKeys.usable(locked, named);
    return ask(
        () -> {
          keys().openWithEach(locked, contents -> {});
          return locked;
        });
  }

  private KmsKeys keys() {
    return Objects.requireNonNull(keys);
  }

  private static <T> T ask(Supplier<T> call) {
    try {
      return call.get();
    } catch (KmsFailure e) {
      throw Failure.unable(String.valueOf(e.getMessage()), "no file was changed");
    }
  }

  @Override
  public void close() {
    if (keys != null) {
      keys.close();
    }
  }
}
