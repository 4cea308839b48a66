package io.s4sigma.kms.vault;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A real Vault in dev mode, from the PATH. */
public final class VaultServer extends TestVault {
  private static final Pattern READY = Pattern.compile("Unseal Key: (\\S+)\\s+Root Token:");

  private final Path home = Files.createTempDirectory("vault");
  private final boolean tls;
  private final int port = freePorts();
  private final Process process;
  private final Thread atExit;
  private String unsealKey;
  private int mutualPort;

  private VaultServer(boolean tls, Path mutual) throws IOException {
    this.tls = tls;
    ProcessBuilder builder =
        new ProcessBuilder(
            "vault",
            "server",
            tls ? "-dev-tls" : "-dev",
            "-dev-no-store-token",
            "-dev-listen-address=127.0.0.1:" + port,
            "-dev-tls-cert-dir=" + home);
    if (mutual != null) {
      do {
        mutualPort = freePorts();
      } while (Math.abs(mutualPort - port) < 2);
      String listener =
          """
          listener "tcp" {
            address = "127.0.0.1:%d"
            tls_cert_file = "%2$s/server.crt"
            tls_key_file = "%2$s/server.key"
            tls_client_ca_file = "%2$s/ca.crt"
            tls_require_and_verify_client_cert = true
          }
          """
              .formatted(mutualPort, mutual);
      builder.command().add("-config=" + Files.writeString(mutual.resolve("vault.hcl"), listener));
    }
    builder.environment().clear();
    builder.environment().put("HOME", home.toString());
    builder.environment().put("VAULT_DEV_ROOT_TOKEN_ID", rootToken());
    builder.environment().put("VAULT_API_ADDR", address());
    builder.environment().put("CHECKPOINT_DISABLE", "1");
    builder.environment().put("OPTOUT_LICENSE_REPORTING", "true");
    // Keeps the keyring library in some builds from starting a D-Bus daemon.
    builder.environment().put("DBUS_SESSION_BUS_ADDRESS", "disabled:");
    try {
      process =
          builder.redirectErrorStream(true).redirectOutput(home.resolve("log").toFile()).start();
    } catch (IOException e) {
      Files.delete(home.resolve("log"));
      Files.delete(home);
      throw new IllegalStateException(
          "These tests need HashiCorp Vault. Put \"vault\" on the PATH.", e);
    }
    atExit = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(atExit);
  }

  public static VaultServer start() throws IOException, InterruptedException {
    return new VaultServer(false, null).ready();
  }

  /** With a certificate from the CA in {@link #caFile}. */
  public static VaultServer startWithTls() throws IOException, InterruptedException {
    return new VaultServer(true, null).ready();
  }

  /**
   * With a second listener, which requires a client certificate. The folder has server.crt,
   * server.key, and the clients' ca.crt.
   */
  public static VaultServer startWithMutualTls(Path folder)
      throws IOException, InterruptedException {
    return new VaultServer(false, folder).ready();
  }

  public String mutualAddress() {
    return "https://127.0.0.1:" + mutualPort;
  }

  public Path caFile() {
    return home.resolve("vault-ca.pem");
  }

  @Override
  public String address() {
    return (tls ? "https" : "http") + "://127.0.0.1:" + port;
  }

  @Override
  public void seal() {
    admin("POST", "sys/seal", Map.of());
  }

  @Override
  public void unseal() {
    admin("POST", "sys/unseal", Map.of("key", unsealKey));
  }

  @Override
  public void pass(Duration time) throws InterruptedException {
    Thread.sleep(time.toMillis());
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(atExit);
    try (Stream<Path> files = Files.walk(home)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  SSLContext trust() throws GeneralSecurityException, IOException {
    if (!tls) {
      return SSLContext.getDefault();
    }
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    try (InputStream in = Files.newInputStream(caFile())) {
      store.setCertificateEntry(
          "ca", CertificateFactory.getInstance("X.509").generateCertificate(in));
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }

  private VaultServer ready() throws IOException, InterruptedException {
    for (int tries = 0; ; tries++) {
      String log = Files.readString(home.resolve("log"), ISO_8859_1);
      Matcher ready = READY.matcher(log);
      if (ready.find()) {
        unsealKey = ready.group(1);
        admin("POST", "sys/mounts/transit", Map.of("type", "transit"));
        return this;
      }
      if (!process.isAlive() || tries == 1200) {
        close();
        throw new IllegalStateException("Vault did not start:\n" + log);
      }
      Thread.sleep(100);
    }
  }

  /** Vault's cluster listener takes the next port, at the same address. */
  private static int freePorts() throws IOException {
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    for (int tries = 0; ; tries++) {
      try (ServerSocket first = new ServerSocket(0, 1, loopback);
          ServerSocket next = new ServerSocket(first.getLocalPort() + 1, 1, loopback)) {
        return next.getLocalPort() - 1;
      } catch (IOException taken) {
        if (tries == 20) {
          throw taken;
        }
      }
    }
  }
}
