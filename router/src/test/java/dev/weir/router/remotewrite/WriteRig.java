package dev.weir.router.remotewrite;

import com.google.protobuf.TextFormat;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.proto.remotewrite.v2.Request;
import dev.weir.router.route.RouteRig;
import dev.weir.router.route.Written;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * The decoder before the real rules. A series is written {@code name{a=b} fields}, with the rest of
 * its message in protobuf's text format.
 */
final class WriteRig {
  final RouteRig route;
  final RemoteWriteDecoder decoder;
  WriteReceipt receipt = WriteReceipt.NOTHING;

  WriteRig(String yaml) {
    route = new RouteRig(yaml);
    decoder = new RemoteWriteDecoder(route.routing);
  }

  Written send(Version version, String... series) {
    return send(version, encode(version, series));
  }

  Written send(Version version, byte[] body) {
    var envelope = new RemoteWriteDecoder.Envelope(version, "", true);
    receipt = decoder.decode(body, body.length, envelope, route.ring, route.writer);
    return Written.read(route.writer);
  }

  static String sample(double value) {
    return " samples {value: " + value + " timestamp: 5}";
  }

  static byte[] encode(Version version, String... series) {
    try {
      return version == Version.V1 ? v1(series) : v2(series);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A line that begins with {@code metadata} is the request's own. */
  private static byte[] v1(String... series) throws IOException {
    WriteRequest.Builder request = WriteRequest.newBuilder();
    for (String text : series) {
      if (text.startsWith("metadata")) {
        TextFormat.merge(text, request);
      } else {
        var each = request.addTimeseriesBuilder();
        String fields =
            labels(text, (name, value) -> each.addLabelsBuilder().setName(name).setValue(value));
        TextFormat.merge(fields, each);
      }
    }
    return request.build().toByteArray();
  }

  /** The symbols 1 and 2 are {@code trace_id} and {@code abc}. */
  private static byte[] v2(String... series) throws IOException {
    Request.Builder request = Request.newBuilder();
    List<String> symbols = new ArrayList<>(List.of("", "trace_id", "abc"));
    for (String text : series) {
      var each = request.addTimeseriesBuilder();
      String fields =
          labels(
              text,
              (name, value) ->
                  each.addLabelsRefs(symbol(symbols, name)).addLabelsRefs(symbol(symbols, value)));
      TextFormat.merge(fields, each);
    }
    return request.addAllSymbols(symbols).build().toByteArray();
  }

  private static int symbol(List<String> symbols, String text) {
    if (!symbols.contains(text)) {
      symbols.add(text);
    }
    return symbols.indexOf(text);
  }

  /** Returns the text that follows the labels. */
  private static String labels(String text, BiConsumer<String, String> into) {
    int open = text.indexOf('{');
    int close = text.indexOf('}');
    into.accept("__name__", text.substring(0, open));
    for (String pair : text.substring(open + 1, close).split(",")) {
      if (!pair.isEmpty()) {
        into.accept(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
      }
    }
    return text.substring(close + 1);
  }
}
