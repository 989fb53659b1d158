package dev.weir.router.otlp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.ring.Ring;
import dev.weir.router.pods.PodDirectory;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import dev.weir.router.route.Receipt;
import dev.weir.router.route.RouteRig;
import dev.weir.router.route.Written;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** An ingest that writes down what it is fed. */
final class Transcript implements Ingest {
  private static final Config CONFIG = ConfigLoader.parse("otlp: {scope_labels: true}");
  private static final Receipt EMPTY = emptyReceipt();

  final List<String> lines = new ArrayList<>();
  private final Map<String, String> points = new HashMap<>();
  private final List<String> attributes = new ArrayList<>();
  private String missedKey;

  private static Receipt emptyReceipt() {
    var rig = new RouteRig("");
    Ingest real = rig.routing.newIngest();
    real.begin(rig.writer, rig.ring, new byte[0]);
    return real.finish();
  }

  static String attribute(String key, String value, int flags) {
    return key + "=" + value + "/" + flags;
  }

  @Override
  public void begin(RequestWriter writer, Ring ring, byte[] tenant) {
    lines.clear();
    missedKey = null;
  }

  @Override
  public Config config() {
    return CONFIG;
  }

  @Override
  public PodDirectory pods() {
    return new PodDirectory();
  }

  @Override
  public Attributes senderAttributes() {
    attributes.clear();
    return (key, keyAt, keyLength, value, valueAt, valueLength, flags) ->
        attributes.add(
            attribute(
                new String(key, keyAt, keyLength, UTF_8),
                new String(value, valueAt, valueLength, UTF_8),
                flags));
  }

  @Override
  public void sender() {
    lines.add("sender " + attributes);
  }

  @Override
  public void metric(Metric metric) {
    lines.add(
        "metric %s %s %s %s"
            .formatted(
                metric.type,
                new String(metric.name.toArray(), UTF_8),
                new String(metric.unit.toArray(), UTF_8),
                new String(metric.help.toArray(), UTF_8)));
  }

  @Override
  public boolean knownPoint(byte[] bytes, int offset, int length) {
    String key = new String(bytes, offset, length, ISO_8859_1);
    missedKey = points.containsKey(key) ? null : key;
    if (missedKey == null) {
      lines.add(points.get(key));
    }
    return missedKey == null;
  }

  @Override
  public Attributes pointAttributes() {
    return senderAttributes();
  }

  @Override
  public void point() {
    lines.add("point " + attributes);
    points.put(missedKey, "point " + attributes);
    missedKey = null;
  }

  @Override
  public void forgetPoints() {
    points.clear();
  }

  @Override
  public int keep() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void select(int kept) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void times(long startNanos, long timeNanos) {
    lines.add("times " + startNanos + " " + timeNanos);
  }

  @Override
  public void number(double value) {
    lines.add("number " + value);
  }

  @Override
  public void weighted(double value, double weight) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void member(long memberHash) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void histogram(HistogramPoint point) {
    lines.add(Written.describe(point));
  }

  @Override
  public void stale() {
    lines.add("stale");
  }

  @Override
  public Attributes exemplarAttributes() {
    return senderAttributes();
  }

  @Override
  public void exemplar(double value, long timeNanos) {
    lines.add("exemplar " + attributes + " " + value + " " + timeNanos);
  }

  @Override
  public void noSender() {
    throw new AssertionError("OTLP always has a resource");
  }

  @Override
  public boolean refuses(double value) {
    throw new AssertionError("OTLP leaves values to the routing");
  }

  @Override
  public void quantile(double value) {
    throw new AssertionError("OTLP sends summaries whole");
  }

  @Override
  public void exemplarsAlone(long timeNanos) {
    throw new AssertionError("OTLP sends exemplars with their points");
  }

  @Override
  public long rejectedPoints() {
    throw new AssertionError("OTLP reads the receipt");
  }

  @Override
  public void reject(String fault) {
    lines.add("reject");
  }

  @Override
  public Receipt finish() {
    return EMPTY;
  }
}
