package io.s4sigma.bench.contenders;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import io.s4sigma.cipher.format.Layout;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gives the peer the frames that our records hold: the same level and dictionary, and no magic,
 * dictionary id or checksum. Its methods take turns, as two threads in a context crash the JVM.
 */
final class ZstdFrames implements AutoCloseable {
  static final String DICTIONARY = "tink.zstd.dictionary";

  private static final byte[] MAGIC = {0x28, (byte) 0xb5, 0x2f, (byte) 0xfd};

  private final ZstdCompressCtx compressor = new ZstdCompressCtx();
  private final ZstdDecompressCtx decompressor = new ZstdDecompressCtx();

  static @Nullable ZstdFrames ifAskedFor(Map<String, ?> settings) {
    return settings.get(DICTIONARY) instanceof byte[] dictionary
        ? new ZstdFrames(dictionary)
        : null;
  }

  private ZstdFrames(byte[] dictionary) {
    compressor.setLevel(Layout.ZSTD_LEVEL).setDictID(false).setChecksum(false).loadDict(dictionary);
    decompressor.loadDict(dictionary);
  }

  synchronized byte[] compress(byte[] value) {
    byte[] whole = new byte[(int) Zstd.compressBound(value.length)];
    return Arrays.copyOfRange(whole, MAGIC.length, compressor.compress(whole, value));
  }

  synchronized byte[] decompress(byte[] frame) {
    byte[] whole = Arrays.copyOf(MAGIC, MAGIC.length + frame.length);
    System.arraycopy(frame, 0, whole, MAGIC.length, frame.length);
    return decompressor.decompress(whole, Math.toIntExact(Zstd.getFrameContentSize(whole)));
  }

  @Override
  public synchronized void close() {
    compressor.close();
    decompressor.close();
  }
}
