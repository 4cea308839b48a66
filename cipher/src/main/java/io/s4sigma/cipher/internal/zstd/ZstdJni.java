package io.s4sigma.cipher.internal.zstd;

import io.s4sigma.cipher.format.Layout;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.util.function.Consumer;

/**
 * The only class that names zstd-jni, so that all others load without it. It keeps to what 1.5.2-1
 * has, which comes with the oldest supported Kafka.
 */
final class ZstdJni {
  /** What a call returns if zstd refuses its input. */
  static final int REFUSED = -1;

  private static final ContextPool<ZstdCompressCtx> COMPRESSORS =
      new ContextPool<>(ZstdJni::compressor, ZstdCompressCtx::close);
  private static final ContextPool<ZstdDecompressCtx> DECOMPRESSORS =
      new ContextPool<>(ZstdJni::decompressor, ZstdDecompressCtx::close);

  private ZstdJni() {}

  /** Writes a frame, with its magic. Returns its length. */
  static int compress(Dictionary dictionary, byte[] from, int at, byte[] to) {
    try {
      return COMPRESSORS.use(
          dictionary, zstd -> zstd.compressByteArray(to, 0, to.length, from, at, from.length - at));
    } catch (ZstdException e) {
      return REFUSED;
    }
  }

  /** Decodes a frame, with its magic, to {@code toAt}. Returns the content's length. */
  static int decompress(Dictionary dictionary, byte[] frame, byte[] to, int toAt) {
    try {
      return DECOMPRESSORS.use(
          dictionary,
          zstd -> zstd.decompressByteArray(to, toAt, to.length - toAt, frame, 0, frame.length));
    } catch (ZstdException e) {
      return REFUSED;
    }
  }

  private static ZstdCompressCtx compressor(Dictionary dictionary) {
    ZstdCompressCtx zstd = new ZstdCompressCtx();
    zstd.setLevel(Layout.ZSTD_LEVEL).setContentSize(true).setChecksum(false).setDictID(false);
    load(dictionary, zstd::loadDict, zstd::close);
    return zstd;
  }

  private static ZstdDecompressCtx decompressor(Dictionary dictionary) {
    ZstdDecompressCtx zstd = new ZstdDecompressCtx();
    load(dictionary, zstd::loadDict, zstd::close);
    return zstd;
  }

  private static void load(Dictionary dictionary, Consumer<byte[]> load, Runnable close) {
    try {
      if (dictionary.bytes.length > 0) {
        load.accept(dictionary.bytes);
      }
    } catch (ZstdException e) {
      close.run();
      throw e;
    }
  }
}
