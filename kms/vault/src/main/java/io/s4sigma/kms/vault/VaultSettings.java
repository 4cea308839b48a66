package io.s4sigma.kms.vault;

import io.s4sigma.core.kms.adapter.AdapterSettings;
import io.s4sigma.core.kms.adapter.CredentialFile;
import io.s4sigma.kms.vault.tls.PemFile;
import io.s4sigma.kms.vault.tls.Tls;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** Reads the settings under {@code s4.kms.vault.}, and the variables of Vault's own tool. */
final class VaultSettings {
  private static final String TOKEN = "token";
  private static final String TOKEN_FILE = "token.file";
  private static final String ROLE_ID = "approle.role.id";
  private static final String SECRET_ID = "approle.secret.id";
  private static final String SECRET_ID_FILE = "approle.secret.id.file";
  private static final String KUBERNETES_ROLE = "kubernetes.role";
  private static final String KUBERNETES_FILE = "kubernetes.token.file";
  private static final String AUTH_MOUNT = "auth.mount";
  private static final String NAMESPACE = "namespace";
  private static final String CA_FILE = "ca.file";
  private static final String CLIENT_CERT_FILE = "client.cert.file";
  private static final String CLIENT_KEY_FILE = "client.key.file";

  static final List<String> KNOWN =
      List.of(
          TOKEN,
          TOKEN_FILE,
          ROLE_ID,
          SECRET_ID,
          SECRET_ID_FILE,
          KUBERNETES_ROLE,
          KUBERNETES_FILE,
          AUTH_MOUNT,
          NAMESPACE,
          CA_FILE,
          CLIENT_CERT_FILE,
          CLIENT_KEY_FILE,
          AdapterSettings.ALLOW_HTTP);

  private static final List<String> LOGINS = List.of(TOKEN, TOKEN_FILE, ROLE_ID, KUBERNETES_ROLE);
  private static final String SERVICE_ACCOUNT =
      "/var/run/secrets/kubernetes.io/serviceaccount/token";

  private final KeyUri key;
  private final AdapterSettings settings;
  private final Map<String, String> environment;

  VaultSettings(KeyUri key, Map<String, String> given, Map<String, String> environment) {
    this.key = key;
    this.settings = new AdapterSettings("vault", given, KNOWN);
    this.environment = environment;
    settings.requireSafe(key.server());
  }

  Login login() {
    List<String> chosen = LOGINS.stream().filter(this::has).toList();
    if (chosen.size() > 1) {
      throw new ConfigException(names(chosen, " and ") + " each choose a login. Keep only one.");
    }
    requireWith(SECRET_ID, ROLE_ID);
    requireWith(SECRET_ID_FILE, ROLE_ID);
    requireWith(KUBERNETES_FILE, KUBERNETES_ROLE);
    requireWith(AUTH_MOUNT, ROLE_ID, KUBERNETES_ROLE);

    String roleId = settings.text(ROLE_ID);
    if (roleId != null) {
      return appRole(roleId);
    }
    String role = settings.text(KUBERNETES_ROLE);
    if (role != null) {
      return kubernetes(role);
    }
    Path file = settings.path(TOKEN_FILE);
    if (file != null) {
      return new Login.Given(inFile(file, TOKEN_FILE), settings.fullName(TOKEN_FILE));
    }
    String token = settings.text(TOKEN);
    return token != null ? token(token, settings.fullName(TOKEN)) : environmentToken();
  }

  @Nullable String namespace() {
    String given = settings.text(NAMESPACE);
    if (given != null) {
      return given.equals("/") ? null : path(given, settings.fullName(NAMESPACE));
    }
    String inherited = variable("VAULT_NAMESPACE");
    return inherited == null || inherited.equals("/") ? null : path(inherited, "VAULT_NAMESPACE");
  }

  Tls tls() {
    PemFile ca = fileInSetting(CA_FILE);
    return new Tls(ca != null ? ca : fileInVariable("VAULT_CACERT"), clientFiles());
  }

  /** Both come from the settings, or both from the variables. */
  private Tls.@Nullable ClientFiles clientFiles() {
    requireWith(CLIENT_KEY_FILE, CLIENT_CERT_FILE);
    boolean given = has(CLIENT_CERT_FILE);
    PemFile certificate =
        given ? fileInSetting(CLIENT_CERT_FILE) : fileInVariable("VAULT_CLIENT_CERT");
    PemFile privateKey =
        given ? fileInSetting(CLIENT_KEY_FILE) : fileInVariable("VAULT_CLIENT_KEY");
    if (certificate == null && privateKey != null) {
      throw new ConfigException(
          "VAULT_CLIENT_KEY has no use alone. Unset it, or set VAULT_CLIENT_CERT.");
    }
    return certificate == null
        ? null
        : new Tls.ClientFiles(certificate, Objects.requireNonNullElse(privateKey, certificate));
  }

  private @Nullable PemFile fileInSetting(String name) {
    Path path = settings.path(name);
    return path == null ? null : new PemFile(path, settings.fullName(name));
  }

  private @Nullable PemFile fileInVariable(String name) {
    String path = variable(name);
    try {
      return path == null ? null : new PemFile(Path.of(path), name);
    } catch (InvalidPathException e) {
      throw new ConfigException(name + " is not a path. Correct it.");
    }
  }

  private Login appRole(String roleId) {
    if (has(SECRET_ID) == has(SECRET_ID_FILE)) {
      throw new ConfigException(
          settings.fullName(ROLE_ID)
              + " needs one secret ID. Set either "
              + names(List.of(SECRET_ID, SECRET_ID_FILE), " or ")
              + ".");
    }
    Path file = settings.path(SECRET_ID_FILE);
    Login.Secret secretId =
        file != null
            ? inFile(file, SECRET_ID_FILE)
            : () -> Objects.requireNonNull(settings.text(SECRET_ID));
    return new Login.Exchange(
        loginPath("approle"),
        () -> Map.of("role_id", roleId, "secret_id", secretId.read()),
        "Vault refused the AppRole login. Check the role ID, the secret ID, which may be expired or"
            + " used up, and "
            + settings.fullName(AUTH_MOUNT)
            + ". After several failures, Vault may lock the role out for a time.");
  }

  private Login kubernetes(String role) {
    Path file =
        Objects.requireNonNullElse(settings.path(KUBERNETES_FILE), Path.of(SERVICE_ACCOUNT));
    Login.Secret jwt = inFile(file, KUBERNETES_FILE);
    return new Login.Exchange(
        loginPath("kubernetes"),
        () -> Map.of("role", role, "jwt", jwt.read()),
        "Vault refused the Kubernetes login. Check that the role is bound to this service account,"
            + " that Vault reaches the cluster's API, and "
            + settings.fullName(AUTH_MOUNT)
            + ".");
  }

  private Login environmentToken() {
    String token = variable("VAULT_TOKEN");
    if (token != null) {
      return token(token, "VAULT_TOKEN");
    }
    String logins = "one of " + names(LOGINS, ", ") + ".";
    throw new ConfigException(
        environment.getOrDefault("VAULT_TOKEN", "").isBlank()
            ? "There is no login for Vault. Set VAULT_ADDR and VAULT_TOKEN, or " + logins
            : "VAULT_TOKEN is sent only to the server in VAULT_ADDR, and that does not have the"
                + " scheme, host and port of the key's URI. Make them equal, or set "
                + logins);
  }

  private static Login token(String token, String source) {
    if (!VaultHttp.isToken(token)) {
      throw new ConfigException(source + " has a character that no token has. Copy it again.");
    }
    return new Login.Given(() -> token, source);
  }

  private Login.Secret inFile(Path file, String name) {
    return () -> CredentialFile.read(file, settings.fullName(name));
  }

  private String loginPath(String usualMount) {
    String mount = Objects.requireNonNullElse(settings.text(AUTH_MOUNT), usualMount);
    return "auth/"
        + path(mount, settings.fullName(AUTH_MOUNT)).replaceFirst("^auth/", "")
        + "/login";
  }

  /** Vault's tool lists mounts and namespaces with a final slash, and people copy that. */
  private static String path(String text, String source) {
    String path = text.replaceAll("^/|/$", "");
    if (!KeyUri.isPath(path)) {
      throw new ConfigException(
          source + " is not a path in Vault. Write it like team or org/team.");
    }
    return path;
  }

  /** The variables describe the server in VAULT_ADDR, and no other. */
  private @Nullable String variable(String name) {
    String value = environment.getOrDefault(name, "").strip();
    return value.isEmpty() || !key.isAt(environment.getOrDefault("VAULT_ADDR", "")) ? null : value;
  }

  private void requireWith(String name, String... anyOf) {
    if (has(name) && Arrays.stream(anyOf).noneMatch(this::has)) {
      throw new ConfigException(
          settings.fullName(name)
              + " has no use alone. Remove it, or set "
              + names(List.of(anyOf), " or ")
              + ".");
    }
  }

  private boolean has(String name) {
    return settings.text(name) != null;
  }

  private String names(List<String> names, String separator) {
    return names.stream().map(settings::fullName).collect(Collectors.joining(separator));
  }
}
