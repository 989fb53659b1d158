package dev.weir.router.request;

import com.github.luben.zstd.ZstdOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.xerial.snappy.Snappy;
import org.xerial.snappy.SnappyFramedOutputStream;

/** The libraries' own compressors, each with the header that a sender would give. */
public enum Compressors {
  GZIP("gzip"),
  ZSTD("zstd"),
  ZLIB("zlib"),
  RAW_DEFLATE("deflate"),
  SNAPPY_BLOCK("snappy"),
  SNAPPY_FRAMED("snappy");

  public final String header;

  Compressors(String header) {
    this.header = header;
  }

  public OutputStream wrap(OutputStream out) throws IOException {
    return switch (this) {
      case GZIP -> new GZIPOutputStream(out);
      case ZSTD -> new ZstdOutputStream(out);
      case ZLIB -> new DeflaterOutputStream(out);
      case RAW_DEFLATE -> new DeflaterOutputStream(out, new Deflater(1, true));
      case SNAPPY_FRAMED -> new SnappyFramedOutputStream(out);
      case SNAPPY_BLOCK ->
          new ByteArrayOutputStream() {
            @Override
            public void close() throws IOException {
              out.write(Snappy.compress(toByteArray()));
              out.close();
            }
          };
    };
  }

  public byte[] compress(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = wrap(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}
