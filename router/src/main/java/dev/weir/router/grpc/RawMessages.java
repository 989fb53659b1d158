package dev.weir.router.grpc;

import io.grpc.Decompressor;
import io.grpc.DecompressorRegistry;
import io.grpc.KnownLength;
import io.grpc.MethodDescriptor;
import java.io.FilterInputStream;
import java.io.InputStream;

/** Has gRPC hand messages over as they were sent, to be decompressed and decoded as HTTP's are. */
final class RawMessages implements MethodDescriptor.Marshaller<InputStream> {
  static final DecompressorRegistry DECOMPRESSORS =
      DecompressorRegistry.emptyInstance()
          .with(new Untouched("identity"), false)
          .with(new Untouched("gzip"), true)
          .with(new Untouched("deflate"), true)
          .with(new Untouched("snappy"), true)
          .with(new Untouched("zstd"), true);

  /** A call that names an encoding may still send a message plain; only those know their length. */
  static boolean isCompressed(InputStream message) {
    return !(message instanceof KnownLength);
  }

  @Override
  public InputStream stream(InputStream message) {
    return message;
  }

  /** The stream can be read only until the listener's {@code onMessage} returns. */
  @Override
  public InputStream parse(InputStream message) {
    return message;
  }

  private record Untouched(String name) implements Decompressor {
    @Override
    public String getMessageEncoding() {
      return name;
    }

    @Override
    public InputStream decompress(InputStream sent) {
      return new FilterInputStream(sent) {};
    }
  }
}
