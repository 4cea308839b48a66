package io.s4sigma.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.kafka.common.Uuid;

/** A PKCS #12 file with a new key, and its own certificate for 127.0.0.1. */
public final class SelfSigned {
  private final Path file;
  private final String password = Uuid.randomUuid().toString();

  private SelfSigned(Path file) {
    this.file = file;
  }

  public static SelfSigned make(Path folder) throws IOException, InterruptedException {
    SelfSigned store = new SelfSigned(folder.resolve("broker.p12"));
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "keytool").toString());
    command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-dname", "CN=broker"));
    command.addAll(List.of("-ext", "san=ip:127.0.0.1", "-storepass:env", "PASSWORD"));
    command.addAll(List.of("-keystore", store.file.toString()));
    ProcessBuilder keytool = new ProcessBuilder(command).redirectErrorStream(true);
    keytool.environment().put("PASSWORD", store.password);
    Process process = keytool.start();
    String said = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(said).isZero();
    return store;
  }

  public Path file() {
    return file;
  }

  public String password() {
    return password;
  }
}
