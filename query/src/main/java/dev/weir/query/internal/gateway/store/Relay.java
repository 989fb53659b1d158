package dev.weir.query.internal.gateway.store;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import dev.weir.query.internal.gateway.api.Json;
import dev.weir.query.internal.gateway.http.Exchange;
import dev.weir.query.internal.gateway.http.HopHeaders;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Predicate;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import okhttp3.Headers;
import okhttp3.Response;

/**
 * Streams an answer to the client: the store's as it is, the store's edited, or the gateway's own.
 * Each way returns the status.
 */
public final class Relay {
  /** Copies the value at which the parser stands, with changes. */
  public interface Editor {
    void edit(JsonParser in, JsonGenerator out) throws IOException;
  }

  private final StoreSession session;
  private final Exchange exchange;

  public Relay(StoreSession session, Exchange exchange) {
    this.session = session;
    this.exchange = exchange;
  }

  /** Byte for byte, in the encoding that the store and the client agree on. */
  public int untouched(StoreRequest request) {
    try (Response response = session.send(request, false)) {
      return copy(response);
    } catch (IOException e) {
      throw session.failure(e);
    }
  }

  /** Edits {@code data}, and adds the session's warnings. An error goes back as it is. */
  public int edited(StoreRequest request, Editor data) {
    try (Response response = session.send(request, true)) {
      if (response.code() != 200) {
        return copy(response);
      }
      HttpHeaders headers = headersOf(response).remove(HttpHeaderNames.ETAG);
      try (JsonParser in = StoreSession.open(response)) {
        return write(headers, out -> editEnvelope(in, out, data));
      }
    } catch (IOException e) {
      throw session.failure(e);
    }
  }

  /** A success with this {@code data}, and the session's warnings. */
  public int own(Json.Writer data) {
    try {
      return write(
          new DefaultHttpHeaders(), out -> Json.writeSuccess(out, data, session.warnings()));
    } catch (IOException e) {
      throw session.failure(e);
    }
  }

  private void editEnvelope(JsonParser in, JsonGenerator out, Editor data) throws IOException {
    out.writeStartObject();
    while (Json.nextField(in)) {
      String field = in.currentName();
      if (field.equals("warnings")) {
        session.readWarnings(in);
      } else {
        out.writeFieldName(field);
        (field.equals("data") ? data : (Editor) Json::copy).edit(in, out);
      }
    }
    // Reading on to the end checks the store's gzip, and frees its connection for reuse.
    if (in.nextToken() != null) {
      throw StoreSession.notTheApi();
    }
    Json.writeWarnings(out, session.warnings());
    out.writeEndObject();
  }

  private int copy(Response response) throws IOException {
    Exchange.Body body = exchange.respond(response.code(), headersOf(response));
    response.body().byteStream().transferTo(body);
    body.finish();
    return response.code();
  }

  private int write(HttpHeaders headers, Json.Writer answer) throws IOException {
    boolean gzip = session.acceptsGzip();
    headers.set(HttpHeaderNames.CONTENT_TYPE, HttpHeaderValues.APPLICATION_JSON);
    if (gzip) {
      headers.set(HttpHeaderNames.CONTENT_ENCODING, HttpHeaderValues.GZIP);
    }
    Exchange.Body body = exchange.respond(200, headers);
    QuickGzip compressor = gzip ? new QuickGzip(body) : null;
    try {
      JsonGenerator out = Json.FACTORY.createGenerator(compressor == null ? body : compressor);
      answer.write(out);
      out.close();
      if (compressor != null) {
        compressor.finish();
      }
    } finally {
      if (compressor != null) {
        compressor.release();
      }
    }
    body.finish();
    return 200;
  }

  private static HttpHeaders headersOf(Response response) {
    Headers given = response.headers();
    Predicate<String> ofOneHop = HopHeaders.of(given.values("Connection"));
    HttpHeaders passed = new DefaultHttpHeaders();
    for (int i = 0; i < given.size(); i++) {
      if (!ofOneHop.test(given.name(i))) {
        passed.add(given.name(i), given.value(i));
      }
    }
    return passed;
  }

  private static final class QuickGzip extends GZIPOutputStream {
    QuickGzip(OutputStream out) throws IOException {
      super(out, 8 << 10);
      def.setLevel(Deflater.BEST_SPEED);
    }

    /** Unlike {@code close}, it writes nothing, so an answer that failed gets no valid end. */
    void release() {
      def.end();
    }
  }
}
