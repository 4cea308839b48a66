package io.s4sigma.local.broker;

import io.s4sigma.core.support.Daemons;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.common.utils.Utils;

/** A TCP relay on 127.0.0.1 that makes a local broker distant, or silent. */
public final class Relay implements AutoCloseable {
  private static final int CHUNK_BYTES = 64 << 10;
  private static final int MAX_CHUNKS = 256;
  private static final long CHECK_NANOS = 1_000_000;

  /** Bytes on their way. None at all mark the end. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
  private record Chunk(byte[] bytes, long due) {}

  private interface Job {
    void run() throws IOException, InterruptedException;
  }

  private final ServerSocket server;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final ExecutorService threads =
      Executors.newCachedThreadPool(work -> Daemons.create("relay", work));
  private volatile long oneWayNanos;
  private volatile boolean silent;

  /** Listens on a free port. Give it to {@link EmbeddedKafka.Builder#behind}. */
  public Relay() {
    try {
      server = new ServerSocket(Ports.free(), 50, Ports.address());
    } catch (IOException e) {
      throw new BrokerException("the relay cannot listen on " + Ports.HOST, e);
    }
  }

  /** What clients give as {@code bootstrap.servers}. */
  public String address() {
    return Ports.HOST + ":" + server.getLocalPort();
  }

  /** Delays each direction by half of this. */
  public void roundTrip(Duration time) {
    oneWayNanos = time.toNanos() / 2;
  }

  /** While it is silent, connections stay open, and what is sent waits. */
  public void silent(boolean silent) {
    this.silent = silent;
  }

  void forwardTo(int port) {
    start(
        () -> {
          while (!server.isClosed()) {
            connect(server.accept(), port);
          }
        },
        server);
  }

  private void connect(Socket client, int port) {
    Socket broker;
    try {
      broker = new Socket(Ports.address(), port);
    } catch (IOException notUp) {
      Utils.closeQuietly(client, "a relayed connection");
      return;
    }
    sockets.removeIf(Socket::isClosed);
    sockets.add(client);
    sockets.add(broker);
    pump(client, broker);
    pump(broker, client);
  }

  private void pump(Socket from, Socket to) {
    BlockingQueue<Chunk> line = new LinkedBlockingQueue<>(MAX_CHUNKS);
    start(() -> read(from, line), () -> {});
    start(() -> write(line, to), to);
  }

  private void read(Socket from, BlockingQueue<Chunk> line)
      throws IOException, InterruptedException {
    byte[] buffer = new byte[CHUNK_BYTES];
    try {
      InputStream in = from.getInputStream();
      for (int count = in.read(buffer); count > 0; count = in.read(buffer)) {
        line.put(new Chunk(Arrays.copyOf(buffer, count), System.nanoTime() + oneWayNanos));
      }
    } finally {
      line.offer(new Chunk(new byte[0], System.nanoTime()));
    }
  }

  private void write(BlockingQueue<Chunk> line, Socket to)
      throws IOException, InterruptedException {
    to.setTcpNoDelay(true);
    for (Chunk chunk = line.take(); chunk.bytes.length > 0; chunk = line.take()) {
      while (!server.isClosed() && (silent || chunk.due - System.nanoTime() > 0)) {
        LockSupport.parkNanos(silent ? CHECK_NANOS : chunk.due - System.nanoTime());
      }
      to.getOutputStream().write(chunk.bytes);
    }
  }

  private void start(Job job, Closeable afterwards) {
    try {
      threads.execute(
          () -> {
            try (afterwards) {
              job.run();
            } catch (IOException | InterruptedException ended) {
              // One side has closed, and the other learns of it as over a real network.
            }
          });
    } catch (RejectedExecutionException closed) {
      Utils.closeQuietly(afterwards, "a relayed connection");
    }
  }

  @Override
  public void close() {
    Utils.closeQuietly(server, "the relay");
    threads.shutdownNow();
    sockets.forEach(socket -> Utils.closeQuietly(socket, "a relayed connection"));
  }
}
