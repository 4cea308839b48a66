package io.s4sigma.core.kms.pkcs11;

import io.s4sigma.kafka.S4KmsException;
import java.io.IOException;
import java.security.AuthProvider;
import java.security.GeneralSecurityException;
import java.security.Provider;
import java.security.Security;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.security.auth.callback.PasswordCallback;
import javax.security.auth.login.LoginException;
import org.jspecify.annotations.Nullable;

/**
 * One slot of a PKCS#11 library. A login there holds for the whole process, so each use logs in and
 * out under a lock. Otherwise one client's PIN would let in every other, and outlast a change.
 */
final class Slot {
  /** Java cannot close a provider, so each slot keeps its own for good. */
  private static final Map<String, Slot> KNOWN = new ConcurrentHashMap<>();

  interface Work {
    byte[] in(Provider token) throws GeneralSecurityException, IOException, S4KmsException;
  }

  private final String config;

  /**
   * One for the library, as a slot has several names. It is interned, so that copies of this class
   * in other class loaders take the same.
   */
  private final String lock;

  /** An HSM locks or erases a token after a few wrong PINs, so none is tried twice. */
  private final Set<String> rejected = new HashSet<>();

  private @Nullable AuthProvider provider;
  private boolean hasWorked;

  private Slot(String library, String config) {
    this.config = config;
    this.lock = ("s4sigma " + library).intern();
  }

  /** Loads nothing yet. With no number, it is the library's first slot. */
  static Slot of(String library, @Nullable String number) {
    String config =
        "--name = s4sigma\nlibrary = \""
            + library.replace('\\', '/')
            + "\"\n"
            + (number == null ? "slotListIndex = 0" : "slot = " + number);
    return KNOWN.computeIfAbsent(config, text -> new Slot(library, text));
  }

  byte[] use(Pin pin, Work work) throws S4KmsException {
    synchronized (lock) {
      try {
        byte[] result = loggedIn(provider(), pin, work);
        hasWorked = true;
        return result;
      } catch (GeneralSecurityException | IOException | RuntimeException e) {
        S4KmsException failure = Pkcs11Errors.explain(e);
        if (hasWorked && !failure.isRefusal()) {
          // Its sessions may have ended with a restart of the HSM.
          provider = null;
          hasWorked = false;
        }
        throw failure;
      }
    }
  }

  private AuthProvider provider() throws S4KmsException {
    if (provider == null) {
      Provider unconfigured = Security.getProvider("SunPKCS11");
      if (unconfigured == null) {
        throw S4KmsException.unavailable(
            "This Java has no SunPKCS11. Use one with the module jdk.crypto.cryptoki.");
      }
      provider = (AuthProvider) unconfigured.configure(config);
    }
    return provider;
  }

  private byte[] loggedIn(AuthProvider token, Pin pin, Work work)
      throws GeneralSecurityException, IOException, S4KmsException {
    boolean ours = logIn(token, pin);
    try {
      return work.in(token);
    } finally {
      if (ours) {
        token.logout();
      }
    }
  }

  /** Returns false if the application is logged in already, and so must stay. */
  private boolean logIn(AuthProvider token, Pin pin) throws LoginException, S4KmsException {
    if (rejected.contains(pin.fingerprint())) {
      throw Pkcs11Errors.wrongPin();
    }
    AtomicBoolean asked = new AtomicBoolean();
    try {
      token.login(
          null,
          callbacks -> {
            asked.set(true);
            ((PasswordCallback) callbacks[0]).setPassword(pin.reveal());
          });
    } catch (LoginException e) {
      if (Pkcs11Errors.isWrongPin(e)) {
        rejected.add(pin.fingerprint());
        throw Pkcs11Errors.wrongPin();
      }
      throw e;
    }
    return asked.get();
  }
}
