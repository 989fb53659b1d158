package dev.weir.router.otlp;

import static dev.weir.router.protobuf.Wire.SIZED;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.config.OtlpConfig;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Source;
import dev.weir.router.pods.PodLabels;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Receipt;
import dev.weir.router.route.RequestTooLargeException;
import dev.weir.router.route.Routing;

/** Routes an {@code ExportMetricsServiceRequest} straight from its bytes. For one thread. */
public final class OtlpDecoder {
  private static final int RESOURCE_METRICS = 1 << 3 | SIZED;
  private static final int SCOPE_METRICS = 2 << 3 | SIZED;
  private static final int METRIC = 2 << 3 | SIZED;

  private final Wire request = new Wire("request");
  private final Wire resourceMetrics = new Wire("resource metrics");
  private final Wire scopeMetrics = new Wire("scope metrics");
  private final AttributeReader attributes = new AttributeReader();
  private final ResourceReader resource = new ResourceReader(attributes);
  private final ScopeReader scope = new ScopeReader(attributes);
  private final PointReader points;
  private final MetricReader metrics;
  private final Ingest ingest;
  private long repeatedBytes;
  private PodLabels pod = PodLabels.NONE;

  public OtlpDecoder(Routing routing) {
    this(routing.newIngest());
  }

  OtlpDecoder(Ingest ingest) {
    this.ingest = ingest;
    points = new PointReader(attributes, ingest);
    metrics = new MetricReader(attributes, points, ingest);
  }

  /** The requests that follow came from this {@link dev.weir.router.pods.SourceAddress}. */
  public void source(long address) {
    pod = ingest.pods().at(Source.OTLP, address);
  }

  /**
   * Fills the writer with a request's samples, ready to forward. If this throws, nothing of the
   * request has been counted anywhere, and the writer must not be forwarded.
   *
   * @param tenant empty for none
   * @return a receipt that holds until the next call
   * @throws MalformedException if the bytes are not such a request; it says where
   * @throws RequestTooLargeException if the rules make too much of it
   */
  public Receipt decode(
      byte[] body, int offset, int length, byte[] tenant, Ring ring, RequestWriter writer) {
    ingest.begin(writer, ring, tenant);
    repeatedBytes = 0;
    wrap(body, offset, length);
    try {
      while (request.hasMore()) {
        int tag = request.tag();
        if (tag == RESOURCE_METRICS) {
          readResourceMetrics(ingest.config().otlp());
        } else {
          request.skip(tag);
        }
      }
    } finally {
      // An idle thread must not keep a large request alive.
      wrap(Bytes.EMPTY, 0, 0);
    }
    Receipt receipt = ingest.finish();
    if (receipt.hasDeltas()) {
      // The lowest bit is set because 0 means no id.
      writer.requestId(Hashes.combine(Hashes.of(tenant), Hashes.of(body, offset, length)) | 1);
    }
    return receipt;
  }

  private void wrap(byte[] body, int offset, int length) {
    request.wrap(body, offset, length);
    resourceMetrics.share(request);
    scopeMetrics.share(request);
    attributes.share(request);
    resource.share(request);
    scope.share(request);
    points.share(request);
    metrics.share(request);
  }

  private void readResourceMetrics(OtlpConfig config) {
    resourceMetrics.enter(request);
    resource.select(resourceMetrics.position(), resourceMetrics.limit());
    nameSender();
    points.takeLatestNanos();
    while (resourceMetrics.hasMore()) {
      int tag = resourceMetrics.tag();
      if (tag == SCOPE_METRICS) {
        readScopeMetrics(config.scopeLabels());
      } else {
        resourceMetrics.skip(tag);
      }
    }
    long latestNanos = points.takeLatestNanos();
    if (config.targetInfo() && latestNanos > 0) {
      if (config.scopeLabels()) {
        nameSender();
      }
      resource.writeInfo(ingest, latestNanos);
    }
  }

  private void nameSender() {
    resource.describe(ingest.senderAttributes(), pod);
    ingest.sender();
  }

  private void repeatResource(Attributes labels) {
    // Otherwise a huge resource with countless scopes would hold this thread for hours.
    repeatedBytes += resource.length();
    if (repeatedBytes > RequestWriter.MAX_BYTES) {
      throw new RequestTooLargeException();
    }
    resource.describe(labels, pod);
    ingest.sender();
  }

  private void readScopeMetrics(boolean scopeLabels) {
    scopeMetrics.enter(resourceMetrics);
    // A scope's labels are carried as the sender's, so that each family has them once.
    Attributes labels = scopeLabels ? ingest.senderAttributes() : AttributeReader.DISCARD;
    long scopeHash = scope.read(scopeMetrics.position(), scopeMetrics.limit(), labels);
    if (scopeLabels) {
      repeatResource(labels);
    }
    while (scopeMetrics.hasMore()) {
      int tag = scopeMetrics.tag();
      if (tag == METRIC) {
        metrics.read(scopeMetrics, scopeHash);
      } else {
        scopeMetrics.skip(tag);
      }
    }
  }
}
