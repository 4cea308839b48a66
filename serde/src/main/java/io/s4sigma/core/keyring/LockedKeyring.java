package io.s4sigma.core.keyring;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.s4sigma.cipher.support.Platform;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;

/**
 * A keyring under a data key that each of some KMS keys has wrapped.
 * docs/reference/keyring-format.md has the format. Two are equal if they differ at most in layout
 * and comments.
 *
 * @param version that of the locked format, not of the keyring inside
 * @param body the encrypted keyring. It, each wrapped key and the tag are in Base64.
 * @param wrapped the data key under each of {@code uris}, in their order
 */
public record LockedKeyring(
    int version,
    List<String> uris,
    Listing listing,
    String body,
    List<String> wrapped,
    String tag) {

  public static final int MAX_WRAPPED_BYTES = 8 << 10;

  static final String KEYWORD = "s4-locked-keyring";

  private static final int DATA_KEY_BYTES = 32;

  /** A data key is used for one file, so each of its two messages can have a fixed nonce. */
  private static final byte BODY_NONCE = 0;

  private static final byte TAG_NONCE = 1;

  private static final SecureRandom RANDOM = new SecureRandom();

  /** Has a KMS key encrypt a data key. */
  public interface Wrapper {
    byte[] wrap(String uri, byte[] dataKey, byte[] associatedData);
  }

  /** A keyring, and the bytes of its file. */
  public static final class Contents {
    private final byte[] file;
    private final Keyring keyring;
    private final int version;

    /** Throws a {@link KeyringException} unless the bytes are a keyring. */
    public Contents(byte[] file) {
      this.file = file;
      String text = KeyringText.decode(file);
      this.keyring = KeyringParser.parse(text);
      this.version = Integer.parseInt(KeyringText.statements(text).next().words().get(1));
    }

    public byte[] reveal() {
      return file;
    }

    public Keyring keyring() {
      return keyring;
    }
  }

  /** The oldest version of the locked format that may hold a keyring of this version. */
  static int versionFor(int keyringVersion) {
    return keyringVersion < 3 ? 1 : 2;
  }

  /** Locks a keyring under a fresh data key. */
  public static LockedKeyring lock(Contents contents, List<String> uris, Wrapper kms) {
    byte[] dataKey = new byte[DATA_KEY_BYTES];
    RANDOM.nextBytes(dataKey);
    try {
      int version = versionFor(contents.version);
      Listing listing = Listing.of(contents.keyring);
      String body = base64(gcm(Cipher.ENCRYPT_MODE, dataKey, BODY_NONCE, "", contents.file));
      byte[] digest = new LockedKeyring(version, uris, listing, body, List.of(), "").digest();
      List<String> wrapped =
          uris.stream().map(uri -> base64(kms.wrap(uri, dataKey.clone(), digest.clone()))).toList();
      String tagged = new LockedKeyring(version, uris, listing, body, wrapped, "").tagged();
      String tag = base64(gcm(Cipher.ENCRYPT_MODE, dataKey, TAG_NONCE, tagged, new byte[0]));
      return new LockedKeyring(version, List.copyOf(uris), listing, body, wrapped, tag);
    } finally {
      Arrays.fill(dataKey, (byte) 0);
    }
  }

  /** Checks all of the file and decrypts it, or throws a {@link KeyringException}. */
  public Contents open(byte[] dataKey) {
    if (dataKey.length != DATA_KEY_BYTES) {
      throw changed();
    }
    gcm(Cipher.DECRYPT_MODE, dataKey, TAG_NONCE, tagged(), bytes(tag));
    Contents contents =
        new Contents(gcm(Cipher.DECRYPT_MODE, dataKey, BODY_NONCE, "", bytes(body)));
    if (!Listing.of(contents.keyring).equals(listing)) {
      throw new KeyringException(
          "It holds other keys than it lists, so the s4 tool did not make it. Restore the file.");
    }
    return contents;
  }

  /** Whether it is locked under this KMS key, or under a replica of it. */
  public boolean isFor(String uri) {
    return indexOf(uri) >= 0;
  }

  public byte[] wrappedBy(String uri) {
    return bytes(wrapped.get(indexOf(uri)));
  }

  private int indexOf(String uri) {
    return uris.contains(uri)
        ? uris.indexOf(uri)
        : IntStream.range(0, uris.size())
            .filter(i -> KmsUri.shareKeyMaterial(uris.get(i), uri))
            .findFirst()
            .orElse(-1);
  }

  /**
   * The associated data of each wrapping. It covers the lines above the body too, because whoever
   * has had the data key can make any tag.
   */
  public byte[] digest() {
    return sha256(digested());
  }

  private static byte[] sha256(String text) {
    return Platform.sha256().digest(text.getBytes(US_ASCII));
  }

  public String text() {
    return tagged() + line("tag", tag) + line(KeyringParser.LAST_LINE);
  }

  private String digested() {
    StringBuilder text = new StringBuilder(line(KEYWORD, "" + version));
    // A semicolon would end the line, and no URI has a comma.
    uris.forEach(uri -> text.append(line("kms", uri.replace(';', ','))));
    if (listing.join()) {
      text.append(line("join"));
    }
    for (Listing.Key key : listing.keys()) {
      List<String> words = new ArrayList<>(List.of("key", key.id(), key.role()));
      words.add("" + key.format().version());
      words.add("" + key.dictionaryBytes());
      words.addAll(key.patterns());
      text.append(line(words.toArray(String[]::new)));
    }
    for (Listing.RecordKeys secret : listing.recordKeySecrets()) {
      text.append(line(RecordKeySecret.KEYWORD, secret.id(), String.join(" ", secret.patterns())));
    }
    return text.append(line("body", body)).toString();
  }

  private String tagged() {
    StringBuilder text = new StringBuilder(digested());
    text.append(line("digest", HexFormat.of().formatHex(sha256(text.toString()))));
    wrapped.forEach(key -> text.append(line("wrapped", key)));
    return text.toString();
  }

  private static String line(String... words) {
    return String.join(" ", words) + "\n";
  }

  private static byte[] gcm(int mode, byte[] key, byte lastOfNonce, String covered, byte[] input) {
    byte[] nonce = new byte[12];
    nonce[11] = lastOfNonce;
    try {
      Cipher aes = Platform.aesGcm(mode, key, nonce);
      aes.updateAAD(covered.getBytes(US_ASCII));
      return aes.doFinal(input);
    } catch (AEADBadTagException e) {
      throw changed();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This Java cannot run AES-256-GCM.", e);
    }
  }

  static KeyringException changed() {
    return new KeyringException(
        "It was changed after it was locked. Restore the file, and edit it only with 's4 keys'.");
  }

  private static String base64(byte[] bytes) {
    return Base64.getEncoder().encodeToString(bytes);
  }

  private static byte[] bytes(String base64) {
    return Base64.getDecoder().decode(base64);
  }

  @Override
  public String toString() {
    return "keyring locked under " + uris;
  }
}
