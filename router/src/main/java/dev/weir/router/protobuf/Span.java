package dev.weir.router.protobuf;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;

/** Where a string field's content is in the request. */
public final class Span {
  public int offset;
  public int length;

  public void clear() {
    offset = 0;
    length = 0;
  }

  /** Takes the field whose tag was just read. */
  public void read(Wire in) {
    offset = in.sized();
    length = in.position() - offset;
  }

  public long hash(byte[] request) {
    return Hashes.of(request, offset, length);
  }

  public void appendTo(ByteWriter out, byte[] request) {
    out.put(request, offset, length);
  }
}
