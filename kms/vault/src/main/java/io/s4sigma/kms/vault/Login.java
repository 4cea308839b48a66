package io.s4sigma.kms.vault;

import static io.s4sigma.kafka.S4KmsException.unavailable;

import io.s4sigma.kafka.S4KmsException;
import java.util.Map;

/** Where tokens come from. Secrets stay inside lambdas, where no {@code toString} finds them. */
sealed interface Login {
  /** Read at each use, since an agent may replace a file. */
  interface Secret {
    String read() throws S4KmsException;
  }

  /** The body of a login request. */
  interface Credentials {
    Map<String, String> read() throws S4KmsException;
  }

  /** A token that the user gave in {@code source}. It is renewed, and never revoked. */
  record Given(Secret token, String source) implements Login {
    String read() throws S4KmsException {
      String read = token.read();
      if (!VaultHttp.isToken(read)) {
        throw unavailable("The file in " + source + " holds no token. Put only the token in it.");
      }
      return read;
    }
  }

  /** Credentials that Vault exchanges for a token, and the message for when it will not. */
  record Exchange(String path, Credentials credentials, String refusal) implements Login {}
}
