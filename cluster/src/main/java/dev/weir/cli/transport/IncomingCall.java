package dev.weir.cli.transport;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.WireFormat;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.memory.internal.Heap;
import dev.weir.proto.cluster.Call;
import java.io.IOException;
import java.io.InputStream;

/** A reused view of one {@link Call}, valid until the next is read. */
final class IncomingCall {
  static final int MESSAGE_TAG =
      Call.MESSAGE_FIELD_NUMBER << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED;
  private static final int ID_TAG = Call.ID_FIELD_NUMBER << 3 | WireFormat.WIRETYPE_FIXED64;
  // The id comes first.
  private static final int ID_BYTES = 1 + Long.BYTES;
  private static final int KEPT_BUFFER_BYTES = Heap.scaled(8 << 20);

  private final ByteWriter buffer = new ByteWriter();
  private long id;
  private int offset;
  private int length;
  private int unreadBytes;

  /** Weir never compresses a call, so the stream knows its length. */
  void read(InputStream stream) throws IOException {
    buffer.clear();
    int whole = stream.available();
    unreadBytes = whole > Heap.MAX_HANDOVER_BYTES ? whole : 0;
    int size = unreadBytes > 0 ? ID_BYTES : whole;
    buffer.reserve(size);
    if (stream.readNBytes(buffer.array(), 0, size) != size
        || (unreadBytes == 0 && stream.read() >= 0)) {
      throw new IOException("a call of unknown length");
    }
    id = 0;
    offset = 0;
    length = 0;
    CodedInputStream in = CodedInputStream.newInstance(buffer.array(), 0, size);
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (tag) {
        case ID_TAG -> id = in.readFixed64();
        case MESSAGE_TAG -> {
          length = in.readRawVarint32();
          offset = in.getTotalBytesRead();
          in.skipRawBytes(length);
        }
        default -> in.skipField(tag);
      }
    }
  }

  /** Lets go of the large array that a handover leaves behind. */
  void release() {
    buffer.clear(KEPT_BUFFER_BYTES);
  }

  /** The size of a call that was too large to read beyond its id; else 0. */
  int unreadBytes() {
    return unreadBytes;
  }

  long id() {
    return id;
  }

  byte[] array() {
    return buffer.array();
  }

  int offset() {
    return offset;
  }

  int length() {
    return length;
  }
}
