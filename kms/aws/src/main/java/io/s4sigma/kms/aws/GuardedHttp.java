package io.s4sigma.kms.aws;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import software.amazon.awssdk.http.ExecutableHttpRequest;
import software.amazon.awssdk.http.HttpExecuteRequest;
import software.amazon.awssdk.http.HttpExecuteResponse;
import software.amazon.awssdk.http.SdkHttpClient;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;

/**
 * The URL-connection client, which follows no redirect, with a bound on the response. It applies
 * the rule on plain HTTP to each request, wherever the SDK took the endpoint from.
 */
final class GuardedHttp implements SdkHttpClient {
  private static final int MAX_BYTES = 256 << 10;

  /** The body passed the bound. */
  static final class TooLargeException extends IOException {
    private static final long serialVersionUID = 1L;
  }

  private final AwsSettings settings;
  private final SdkHttpClient http;

  GuardedHttp(AwsSettings settings, Duration timeout) {
    this.settings = settings;
    http =
        UrlConnectionHttpClient.builder().connectionTimeout(timeout).socketTimeout(timeout).build();
  }

  @Override
  public ExecutableHttpRequest prepareRequest(HttpExecuteRequest request) {
    settings.requireSafe(request.httpRequest().getUri());
    ExecutableHttpRequest exchange = http.prepareRequest(request);
    return new ExecutableHttpRequest() {
      private volatile boolean inBody;

      @Override
      public HttpExecuteResponse call() throws IOException {
        try {
          HttpExecuteResponse response = exchange.call();
          inBody = true;
          boolean json = request.httpRequest().firstMatchingHeader("X-Amz-Target").isPresent();
          return Responses.quiet(response.httpResponse(), read(response), json);
        } finally {
          exchange.abort();
        }
      }

      /**
       * The reading of a body ends by itself. Once that is closed, the JDK drains it under a lock,
       * at which a second close would wait for as long as bytes trickle in.
       */
      @Override
      public void abort() {
        if (!inBody) {
          exchange.abort();
        }
      }
    };
  }

  @Override
  public void close() {
    http.close();
  }

  private static byte[] read(HttpExecuteResponse response) throws IOException {
    if (response.responseBody().isEmpty()) {
      return new byte[0];
    }
    InputStream in = response.responseBody().get();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    byte[] part = new byte[8192];
    for (int length; (length = in.read(part)) >= 0; ) {
      // The SDK's timer interrupts, which a socket does not notice while bytes trickle in.
      if (Thread.currentThread().isInterrupted()) {
        throw new InterruptedIOException();
      }
      if (length > MAX_BYTES - body.size()) {
        throw new TooLargeException();
      }
      body.write(part, 0, length);
    }
    return body.toByteArray();
  }
}
