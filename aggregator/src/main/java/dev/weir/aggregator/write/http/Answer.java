package dev.weir.aggregator.write.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponse;

/** A store's answer, with the start of its body. An event loop may still be adding to that. */
final class Answer {
  private static final int MAX_BODY_BYTES = 16 << 10;

  private final HttpResponse head;
  private final ByteWriter body = new ByteWriter(0);

  Answer(HttpResponse head) {
    this.head = head;
  }

  int status() {
    return head.status().code();
  }

  HttpHeaders headers() {
    return head.headers();
  }

  synchronized String body() {
    return new String(body.array(), 0, body.size(), UTF_8);
  }

  /** Returns whether it has room for more. */
  synchronized boolean append(ByteBuf piece) {
    int length = Math.min(piece.readableBytes(), MAX_BODY_BYTES - body.size());
    int at = body.reserve(length);
    piece.readBytes(body.array(), at, length);
    return body.size() < MAX_BODY_BYTES;
  }
}
