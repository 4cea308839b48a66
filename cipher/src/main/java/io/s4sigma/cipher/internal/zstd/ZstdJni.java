package io.s4sigma.cipher.internal.zstd;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdCompressCtx;
import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.support.ZstdUnusableException;
import java.util.function.Consumer;

/**
 * The only class that names zstd-jni, so that all others load without it. It keeps to what 1.5.2-1
 * has, which comes with the oldest supported Kafka.
 */
final class ZstdJni {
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
      throw unusable(e);
    }
  }

  /** Decodes a frame, with its magic, to {@code toAt}. Returns its length, or -1 if it is bad. */
  static int decompress(Dictionary dictionary, byte[] frame, byte[] to, int toAt) {
    try {
      return DECOMPRESSORS.use(
          dictionary,
          zstd -> zstd.decompressByteArray(to, toAt, to.length - toAt, frame, 0, frame.length));
    } catch (ZstdException e) {
      // A reader may skip a bad record, so a sound one must never pass for that.
      if (e.getErrorCode() == Zstd.errMemoryAllocation()) {
        throw unusable(e);
      }
      return -1;
    }
  }

  /** zstd reports a dictionary that it cannot digest as a lack of memory. */
  private static ZstdUnusableException unusable(ZstdException cause) {
    return new ZstdUnusableException(
        "zstd has run out of memory, or the tables of the key's dictionary are not valid. Give the"
            + " process more memory outside the heap, or rotate to a key with a sound dictionary.",
        cause);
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
