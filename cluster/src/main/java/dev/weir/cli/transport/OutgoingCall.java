package dev.weir.cli.transport;

import com.google.protobuf.CodedOutputStream;
import dev.weir.proto.cluster.Call;
import io.grpc.Drainable;
import io.grpc.KnownLength;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;

/**
 * The bytes of a {@link Call}, read in place from the caller's array.
 *
 * <p>On a connected stream gRPC drains it straight into pooled buffers. While connecting, gRPC
 * keeps it for later, and only then does {@link #detach} have to copy.
 */
final class OutgoingCall extends InputStream implements KnownLength, Drainable {
  private final byte[] head;
  private final int size;
  private byte[] message;
  private int position;

  OutgoingCall(long id, byte[] message, int length) {
    this.head = head(id, length);
    this.size = head.length + length;
    this.message = message;
  }

  /** After this the caller may reuse its array. */
  synchronized void detach() {
    if (position < size) {
      message = Arrays.copyOf(message, size - head.length);
    }
  }

  @Override
  public synchronized int available() {
    return size - position;
  }

  @Override
  public synchronized int drainTo(OutputStream out) throws IOException {
    int drained = available();
    if (position < head.length) {
      out.write(head, position, head.length - position);
      position = head.length;
    }
    out.write(message, position - head.length, available());
    position = size;
    return drained;
  }

  @Override
  public int read() {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public synchronized int read(byte[] into, int offset, int length) {
    if (position == size) {
      return -1;
    }
    boolean inHead = position < head.length;
    int count = Math.min(length, (inHead ? head.length : size) - position);
    System.arraycopy(
        inHead ? head : message, inHead ? position : position - head.length, into, offset, count);
    position += count;
    return count;
  }

  private static byte[] head(long id, int length) {
    int headBytes =
        CodedOutputStream.computeFixed64Size(Call.ID_FIELD_NUMBER, id)
            + CodedOutputStream.computeUInt32Size(Call.MESSAGE_FIELD_NUMBER, length);
    byte[] head = new byte[headBytes];
    CodedOutputStream out = CodedOutputStream.newInstance(head);
    try {
      out.writeFixed64(Call.ID_FIELD_NUMBER, id);
      out.writeUInt32NoTag(IncomingCall.MESSAGE_TAG);
      out.writeUInt32NoTag(length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return head;
  }
}
