package io.s4sigma.kms.vault;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import javax.net.ssl.SSLContext;

/** As much of Vault's HTTP API as the tests use, in this process, and with faults to order. */
public final class VaultStandIn extends TestVault {
  /** A request as it arrived. The path is what follows {@code /v1/}. */
  public record Request(
      String method, String path, String token, String namespace, JsonNode body) {}

  /** Answers in Vault's place. */
  public interface Fault {
    void answer(Request request, HttpExchange exchange) throws IOException, InterruptedException;
  }

  private final HttpServer server;
  private final SSLContext tls;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final StandInAuth auth = new StandInAuth(rootToken());
  private final StandInTransit transit = new StandInTransit();
  private final List<Request> requests = new CopyOnWriteArrayList<>();
  private final Map<String, Fault> faults = new ConcurrentHashMap<>();
  private volatile boolean sealed;
  private volatile boolean refusing;
  private volatile boolean down;

  private VaultStandIn(SSLContext tls) throws IOException {
    this.tls = tls;
    InetSocketAddress address =
        new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0);
    server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    if (server instanceof HttpsServer secure) {
      secure.setHttpsConfigurator(new HttpsConfigurator(tls));
    }
    server.setExecutor(threads);
    server.createContext("/v1/", this::handle);
    server.start();
  }

  public static VaultStandIn start() throws IOException {
    return new VaultStandIn(null);
  }

  /** The context has the server's key, and trusts its certificate. */
  public static VaultStandIn startWithTls(SSLContext tls) throws IOException {
    return new VaultStandIn(tls);
  }

  /** A fault that sends this status and body. */
  public static Fault reply(int status, String body) {
    return (request, exchange) -> send(exchange, status, body.getBytes(UTF_8));
  }

  /** From now on, the fault answers every path that contains the text. */
  public void fail(String text, Fault fault) {
    faults.put(text, fault);
  }

  public void clearFaults() {
    faults.clear();
  }

  /** Whether to deny every token but root's. */
  public void refuse(boolean refusing) {
    this.refusing = refusing;
  }

  /** Whether to hang up on every request. */
  public void down(boolean down) {
    this.down = down;
  }

  /** Acts as Vault did before 1.13. The oldest versions give no warning. */
  public void ignoreAssociatedData(boolean warn) {
    transit.ignoreAssociatedData(warn);
  }

  /** The requests so far whose path contains the text, answered or not. */
  public List<Request> requests(String text) {
    return requests.stream().filter(request -> request.path().contains(text)).toList();
  }

  /** Each wrap makes one too, to see that the associated data counts. */
  public int decryptCalls() {
    return requests("/decrypt/").size();
  }

  @Override
  public String address() {
    return (tls == null ? "http" : "https") + "://127.0.0.1:" + server.getAddress().getPort();
  }

  @Override
  public void seal() {
    sealed = true;
  }

  @Override
  public void unseal() {
    sealed = false;
  }

  @Override
  public synchronized void pass(Duration time) {
    auth.pass(time);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  @Override
  SSLContext trust() throws GeneralSecurityException {
    return tls == null ? SSLContext.getDefault() : tls;
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Request request =
          new Request(
              exchange.getRequestMethod(),
              exchange.getRequestURI().getRawPath().substring("/v1/".length()),
              exchange.getRequestHeaders().getFirst("X-Vault-Token"),
              exchange.getRequestHeaders().getFirst("X-Vault-Namespace"),
              JSON.readTree(exchange.getRequestBody().readAllBytes()));
      requests.add(request);
      if (!down) {
        faults.entrySet().stream()
            .filter(fault -> request.path().contains(fault.getKey()))
            .map(Map.Entry::getValue)
            .findAny()
            .orElse(this::answer)
            .answer(request, exchange);
      }
    } catch (InterruptedException closing) {
      Thread.currentThread().interrupt();
    }
  }

  private void answer(Request request, HttpExchange exchange)
      throws IOException, InterruptedException {
    exchange.getResponseHeaders().set("Content-Type", "application/json");
    try {
      send(exchange, 200, JSON.writeValueAsBytes(route(request)));
    } catch (StandInException e) {
      send(exchange, e.status, JSON.writeValueAsBytes(Map.of("errors", List.of(e.getMessage()))));
    }
  }

  private synchronized Map<String, ?> route(Request request)
      throws IOException, InterruptedException {
    if (sealed) {
      throw new StandInException(503, "Vault is sealed");
    }
    String path = request.path();
    if (path.matches("auth/.+/login")) {
      return auth.logIn(request);
    }
    if (refusing && !rootToken().equals(request.token())) {
      throw StandInException.denied();
    }
    auth.check(request, transit.wouldCreate(path) ? "create" : "update");
    return path.matches("(auth|sys/auth|sys/policies)/.*")
        ? auth.handle(request)
        : transit.handle(request);
  }

  private static void send(HttpExchange exchange, int status, byte[] body) throws IOException {
    exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    exchange.getResponseBody().write(body);
  }
}
