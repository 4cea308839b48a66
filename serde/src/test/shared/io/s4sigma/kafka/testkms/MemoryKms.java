package io.s4sigma.kafka.testkms;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.kafka.S4Kms;
import io.s4sigma.kafka.S4KmsException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** An adapter as a user might add it. Its AES key is the SHA-256 of the URI. */
public final class MemoryKms implements S4Kms {
  public enum State {
    UP,
    DOWN,
    REFUSING,
    ONLY_ENCRYPTING,
    HANGING,
    /** Throws an exception of its own, which quotes its settings. */
    CARELESS
  }

  /** The service's side of one key. */
  public static final class Key {
    public final String uri;
    public final AtomicInteger unwraps = new AtomicInteger();
    public final AtomicInteger openAdapters = new AtomicInteger();
    public final List<Map<String, String>> settingsSeen = new CopyOnWriteArrayList<>();
    public final List<byte[]> dataKeys = new CopyOnWriteArrayList<>();
    public volatile int delayMs;
    public volatile boolean hasHung;
    public volatile State state = State.UP;

    private Key(String uri) {
      this.uri = uri;
    }

    @Override
    public String toString() {
      return uri;
    }
  }

  private static final Map<String, Key> KEYS = new ConcurrentHashMap<>();
  private static final AtomicInteger COUNT = new AtomicInteger();

  private Key key;
  private Map<String, String> settings;

  public static Key newKey() {
    return key("memory:key-" + COUNT.incrementAndGet() + ".");
  }

  private static Key key(String uri) {
    return KEYS.computeIfAbsent(uri, Key::new);
  }

  /** The text of a locked keyring, made without a call that a test would count. */
  public static String lock(String keyring, Object... keys) {
    return LockedKeyring.lock(
            new LockedKeyring.Contents(keyring.getBytes(UTF_8)),
            Arrays.stream(keys).map(String::valueOf).toList(),
            MemoryKms::encrypt)
        .text();
  }

  @Override
  public String scheme() {
    return "memory";
  }

  @Override
  public void configure(String uri, Map<String, String> settings) {
    this.key = key(uri);
    this.settings = settings;
    key.settingsSeen.add(settings);
    key.openAdapters.incrementAndGet();
  }

  @Override
  public byte[] wrap(byte[] dataKey, byte[] associatedData) throws Exception {
    admit(State.ONLY_ENCRYPTING);
    return encrypt(key.uri, dataKey, associatedData);
  }

  @Override
  public byte[] unwrap(byte[] wrapped, byte[] associatedData) throws Exception {
    key.unwraps.incrementAndGet();
    admit(State.UP);
    return decrypt(key.uri, wrapped, associatedData);
  }

  private void admit(State also) throws Exception {
    Thread.sleep(key.delayMs);
    while (key.state == State.HANGING) {
      key.hasHung = true;
      Thread.sleep(10);
    }
    State state = key.state;
    if (state == State.DOWN) {
      throw S4KmsException.unavailable("It is down.");
    } else if (state == State.CARELESS) {
      throw new IllegalArgumentException("Bad request with " + settings);
    } else if (state != State.UP && state != also) {
      throw S4KmsException.refused("Access is denied.");
    }
  }

  public static byte[] encrypt(String uri, byte[] dataKey, byte[] associatedData) {
    key(uri).dataKeys.add(dataKey.clone());
    byte[] nonce = new byte[12];
    new SecureRandom().nextBytes(nonce);
    try {
      byte[] sealed = aes(Cipher.ENCRYPT_MODE, uri, nonce, associatedData).doFinal(dataKey);
      return ByteBuffer.allocate(12 + sealed.length).put(nonce).put(sealed).array();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  public static byte[] decrypt(String uri, byte[] wrapped, byte[] associatedData)
      throws S4KmsException {
    try {
      if (wrapped.length < 28) {
        throw new GeneralSecurityException();
      }
      return aes(Cipher.DECRYPT_MODE, uri, Arrays.copyOf(wrapped, 12), associatedData)
          .doFinal(wrapped, 12, wrapped.length - 12);
    } catch (GeneralSecurityException e) {
      throw S4KmsException.refused("The ciphertext is invalid.");
    }
  }

  private static Cipher aes(int mode, String uri, byte[] nonce, byte[] associatedData)
      throws GeneralSecurityException {
    byte[] secret = MessageDigest.getInstance("SHA-256").digest(uri.getBytes(UTF_8));
    Cipher aes = Cipher.getInstance("AES/GCM/NoPadding");
    aes.init(mode, new SecretKeySpec(secret, "AES"), new GCMParameterSpec(128, nonce));
    aes.updateAAD(associatedData);
    return aes;
  }

  @Override
  public void close() {
    if (key != null) {
      key.openAdapters.decrementAndGet();
    }
  }
}
