package dev.weir.router.otlp;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;

/** Where a string field's content is in the request. */
final class Span {
  int offset;
  int length;

  void clear() {
    offset = 0;
    length = 0;
  }

  /** Takes the field whose tag was just read. */
  void read(Wire in) {
    offset = in.sized();
    length = in.position() - offset;
  }

  long hash(byte[] request) {
    return Hashes.of(request, offset, length);
  }

  void appendTo(ByteWriter out, byte[] request) {
    out.put(request, offset, length);
  }
}
