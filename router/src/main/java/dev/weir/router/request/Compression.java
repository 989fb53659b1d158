package dev.weir.router.request;

import com.github.luben.zstd.RecyclingBufferPool;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.google.common.base.Ascii;
import com.google.common.io.ByteStreams;
import dev.weir.common.bytes.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** The encodings that a request's body may have. */
public enum Compression {
  NONE,
  GZIP,
  /** With zlib's wrapper or without: senders disagree on what "deflate" means. */
  DEFLATE,
  ZSTD,
  /** Block or framed: Collectors have sent both under one name. */
  SNAPPY;

  private static final int INPUT_BUFFER_BYTES = 4 << 10;
  private static final int LIKELY_RATIO = 8;
  private static final int MAX_GUESSED_BYTES = 1 << 20;

  /** The compression that a Content-Encoding or grpc-encoding header names. */
  public static Compression named(@Nullable String header) throws Refusal {
    return switch (header == null ? "" : Ascii.toLowerCase(header.strip())) {
      case "", "identity", "none" -> NONE;
      case "gzip", "x-gzip" -> GZIP;
      case "deflate", "zlib" -> DEFLATE;
      case "zstd" -> ZSTD;
      case "snappy", "x-snappy-framed" -> SNAPPY;
      default ->
          throw new Refusal(
              Refusal.Kind.UNSUPPORTED,
              "the content encoding is not one of gzip, zstd, snappy, deflate and zlib");
    };
  }

  /** A guess at the size once decompressed, from what the body says of itself or from its own. */
  public long likelyBytes(Body sent) {
    int size = sent.size();
    long guess = this == NONE ? size : (long) LIKELY_RATIO * size;
    if (this == GZIP && size >= Integer.BYTES) {
      return Math.max(
          size, Integer.toUnsignedLong(Bytes.getInt(sent.array(), size - Integer.BYTES)));
    }
    if (this == SNAPPY && !SnappyBodies.isFramed(sent)) {
      return SnappyBodies.claimedBytes(sent);
    }
    // These often do not say, and shrink OTLP far more than snappy can.
    return this == ZSTD || this == DEFLATE ? guess * LIKELY_RATIO : guess;
  }

  /** Returns the decompressed body. The one given is used up, whatever the outcome. */
  public Body decompress(Body sent) throws Refusal {
    if (this == NONE || sent.size() == 0) {
      return sent;
    }
    Body plain = sent.pool().newBody();
    try (sent) {
      if (this == SNAPPY) {
        SnappyBodies.decompress(sent, plain);
      } else {
        expand(sent, plain);
      }
      return plain;
    } catch (IOException e) {
      plain.close();
      String fault = Objects.requireNonNullElse(e.getMessage(), "it ends too early");
      throw new Refusal(
          Refusal.Kind.MALFORMED,
          "the body is not valid " + Ascii.toLowerCase(name()) + ": " + fault);
    } catch (Refusal e) {
      plain.close();
      throw e;
    }
  }

  /** An unusually large body is measured first, so that a bomb never gets its memory. */
  private void expand(Body sent, Body plain) throws IOException, Refusal {
    int limit = sent.pool().maxRequestBytes();
    plain.presize(Math.min(MAX_GUESSED_BYTES, (long) LIKELY_RATIO * sent.size()));
    long totalBytes;
    try (InputStream in = open(sent)) {
      if (plain.readUpTo(in, BodyPool.MAX_POOLED_BYTES)) {
        return;
      }
      totalBytes = plain.size() + 1L;
      totalBytes += ByteStreams.exhaust(ByteStreams.limit(in, limit + 1L - totalBytes));
    }
    plain.close();
    plain.expect(totalBytes);
    plain.presize(totalBytes);
    try (InputStream in = open(sent)) {
      plain.readFrom(in);
    }
  }

  private InputStream open(Body sent) throws IOException {
    InputStream raw = new ByteArrayInputStream(sent.array(), 0, sent.size());
    return switch (this) {
      case GZIP -> new GZIPInputStream(raw, INPUT_BUFFER_BYTES);
      case ZSTD -> new ZstdInputStreamNoFinalizer(raw, RecyclingBufferPool.INSTANCE);
      case DEFLATE -> new DeflateStream(raw, hasZlibHeader(sent));
      case NONE, SNAPPY -> throw new IllegalStateException(this + " is not read as a stream");
    };
  }

  /** RFC 1950: the method is 8, and the first two bytes make a multiple of 31. */
  private static boolean hasZlibHeader(Body sent) {
    byte[] bytes = sent.array();
    return sent.size() >= 2
        && (bytes[0] & 0x0f) == 8
        && ((bytes[0] & 0xff) << 8 | (bytes[1] & 0xff)) % 31 == 0;
  }

  private static final class DeflateStream extends InflaterInputStream {
    DeflateStream(InputStream raw, boolean wrapped) {
      super(raw, new Inflater(!wrapped), INPUT_BUFFER_BYTES);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int read = super.read(into, offset, length);
      // The JDK reports this as the end of the stream.
      if (inf.needsDictionary()) {
        throw new IOException("it needs a preset dictionary");
      }
      return read;
    }

    @Override
    public void close() {
      inf.end();
    }
  }
}
