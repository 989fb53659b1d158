package dev.weir.loadtest.traffic;

import dev.weir.loadtest.process.WeirProcess;
import dev.weir.loadtest.process.WeirProcess.Listener;
import dev.weir.loadtest.traffic.GrpcSender.Gzip;
import java.util.Locale;

/** How generated traffic travels. */
public enum Protocol {
  OTLP_HTTP,
  OTLP_GRPC,
  REMOTE_WRITE,
  STATSD,
  /** The router fetches each pod's page. */
  SCRAPE;

  public Sender connect(WeirProcess router) {
    return connect(router, false);
  }

  /** Only OTLP can be gzipped. */
  public Sender connect(WeirProcess router, boolean gzip) {
    return switch (this) {
      case OTLP_HTTP -> Sender.otlpHttp(router.port(Listener.HTTP), "/v1/metrics", gzip);
      case OTLP_GRPC ->
          new GrpcSender(router.port(Listener.OTLP_GRPC), gzip ? Gzip.TO_DO : Gzip.NONE);
      case REMOTE_WRITE -> Sender.remoteWrite(router.port(Listener.HTTP));
      case STATSD -> Sender.statsd(router.port(Listener.STATSD_UDP));
      case SCRAPE -> throw new IllegalStateException("pages are fetched, not sent");
    };
  }

  /** One report of a pod that has counted to {@code count}, with blanks for who and when. */
  Template template(Shape shape, int count) {
    return new Template(
        switch (this) {
          case OTLP_HTTP -> OtlpReport.encode(shape, count);
          case OTLP_GRPC -> OtlpReport.encodeAsCollector(shape, count);
          case REMOTE_WRITE -> RemoteWriteReport.encode(shape, count);
          case STATSD -> StatsdReport.encode(shape, count);
          case SCRAPE -> PageReport.encode(shape, count);
        });
  }

  /** As on the command line. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
