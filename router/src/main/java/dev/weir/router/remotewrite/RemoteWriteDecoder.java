package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.SIZED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Source;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Receipt;
import dev.weir.router.route.RequestTooLargeException;
import dev.weir.router.route.Routing;

/** Routes a decompressed request straight from its bytes. For one thread. */
public final class RemoteWriteDecoder {
  private static final int V1_SERIES = 1 << 3 | SIZED;
  private static final int V1_METADATA = 3 << 3 | SIZED;
  private static final int V2_SYMBOL = 4 << 3 | SIZED;
  private static final int V2_SERIES = 5 << 3 | SIZED;

  private final Wire request = new Wire("request");
  private final Symbols symbols = new Symbols();
  private final Families families;
  private final Ingest ingest;
  private final SeriesFeed feed;
  private final TimeSeriesReader v1;
  private final TimeSeriesReader v2;

  /**
   * What a request's headers say of it.
   *
   * @param tenant empty for none
   * @param trustsMetadata whether a 1.0 request's metadata is read
   */
  public record Envelope(Version version, String tenant, boolean trustsMetadata) {}

  public RemoteWriteDecoder(Routing routing) {
    ingest = routing.newIngest();
    feed = new SeriesFeed(ingest, Source.REMOTE_WRITE);
    families = new Families(ingest, routing.warnings());
    v1 = new V1SeriesReader(ingest, feed, families);
    v2 = new V2SeriesReader(ingest, feed, symbols);
  }

  /**
   * Fills the writer with a request's samples, ready to forward. If this throws, nothing of the
   * request has been counted anywhere, and the writer must not be forwarded.
   *
   * @throws MalformedException if the bytes are not such a request; it says where
   * @throws RequestTooLargeException if it unfolds into too much
   */
  public WriteReceipt decode(
      byte[] body, int length, Envelope sent, Ring ring, RequestWriter writer) {
    boolean first = sent.version() == Version.V1;
    TimeSeriesReader series = first ? v1 : v2;
    byte[] tenant = sent.tenant().getBytes(UTF_8);
    wrap(body, length, series);
    try {
      // Few 1.0 requests have metadata, and looking for it first would cost the rest a second pass.
      boolean done = false;
      if (first) {
        begin(writer, ring, tenant, sent);
        done = readBareSeries(sent);
      }
      if (!done) {
        readTables(sent, length);
        begin(writer, ring, tenant, sent);
        readSeries(first ? V1_SERIES : V2_SERIES, series, length);
      }
    } finally {
      // An idle thread must not keep a large request alive.
      wrap(Bytes.EMPTY, 0, series);
      feed.end();
    }
    Receipt receipt = ingest.finish();
    if (receipt.hasDeltas()) {
      // A rule can make deltas of anything. The lowest bit is set because 0 means no id.
      long bytesHash = Hashes.of(body, 0, length);
      writer.requestId(Hashes.combine(Hashes.of(tenant), bytesHash) | 1);
    }
    return series.receipt(receipt);
  }

  /** Starts the request, or starts it over. */
  private void begin(RequestWriter writer, Ring ring, byte[] tenant, Envelope sent) {
    boolean first = sent.version() == Version.V1;
    ingest.begin(writer, ring, tenant);
    // Prometheus 3 sends any UTF-8 name in 1.0 too.
    feed.begin(true);
    (first ? v1 : v2).begin();
  }

  private void wrap(byte[] bytes, int length, TimeSeriesReader series) {
    request.wrap(bytes, 0, length);
    symbols.clear();
    families.clear(request);
    series.share(request);
  }

  /** Symbols and metadata may come after the series that need them. */
  private void readTables(Envelope sent, int length) {
    boolean first = sent.version() == Version.V1;
    int seriesTag = first ? V1_SERIES : V2_SERIES;
    int othersSeriesTag = first ? V2_SERIES : V1_SERIES;
    request.range(0, length);
    for (request.skipRun(seriesTag); request.hasMore(); request.skipRun(seriesTag)) {
      int at = request.position();
      int tag = request.tag();
      if (tag == V2_SYMBOL && !first) {
        symbols.add(request.sized(), request.position());
      } else if (tag == V1_METADATA && first && sent.trustsMetadata()) {
        families.add(request, sent.tenant());
      } else if (tag == othersSeriesTag) {
        // Skipping it, as protobuf would, would lose every sample under a success.
        Version other = first ? Version.V2 : Version.V1;
        throw request.malformed("a series that needs Content-Type " + other.contentType(), at);
      } else {
        request.skip(tag);
      }
    }
  }

  /**
   * Reads a 1.0 request, or gives up and returns false at a field that could bear on its series.
   */
  private boolean readBareSeries(Envelope sent) {
    while (request.hasMore()) {
      int tag = request.tag();
      if (tag == V1_SERIES) {
        v1.read(request);
      } else if (tag == V1_METADATA && !sent.trustsMetadata()) {
        request.skip(tag);
      } else {
        return false;
      }
    }
    return true;
  }

  private void readSeries(int seriesTag, TimeSeriesReader series, int length) {
    for (request.range(0, length); request.hasMore(); ) {
      int tag = request.tag();
      if (tag == seriesTag) {
        series.read(request);
      } else {
        request.skip(tag);
      }
    }
  }
}
