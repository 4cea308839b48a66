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
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One slot of a PKCS#11 library. A login there holds for the whole process, so each use logs in and
 * out under a lock. Otherwise one client's PIN would let in every other, and outlast a change.
 */
final class Slot {
  private static final Logger log = LoggerFactory.getLogger(Slot.class);

  /** Java cannot close a provider, so each slot keeps its own while that works. */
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

  private final Setbacks setbacks = new Setbacks();
  private @Nullable AuthProvider provider;
  private boolean ourLogin;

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

  /** {@code request} is the same whenever this work is done again. */
  byte[] use(Pin pin, String request, Work work) throws S4KmsException {
    synchronized (lock) {
      for (boolean renewed = false; ; renewed = true) {
        try {
          byte[] result = loggedIn(provider(), pin, work);
          setbacks.clear(request);
          return result;
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
          S4KmsException failure = Pkcs11Errors.explain(e);
          boolean sure = failure.isRefusal() && !(e instanceof TokenKey.UnsureTagException);
          if (sure
              || renewed
              || provider == null
              || !setbacks.add(request, Pkcs11Errors.describe(e))) {
            throw failure;
          }
          // Its sessions may have ended, as at a restart of the HSM, and it never opens others.
          provider = null;
        }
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
    // Otherwise this would pass for the application's login, and no PIN be checked again.
    logOut(token);
    ourLogin = logIn(token, pin);
    try {
      return work.in(token);
    } finally {
      try {
        logOut(token);
      } catch (LoginException | RuntimeException e) {
        // The HSM's yes or no counts all the same.
        log.debug("The logout from the token failed ({}).", Pkcs11Errors.describe(e));
      }
    }
  }

  private void logOut(AuthProvider token) throws LoginException {
    if (ourLogin) {
      token.logout();
      ourLogin = false;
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
