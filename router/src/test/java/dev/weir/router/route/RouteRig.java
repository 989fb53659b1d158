package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Source;
import dev.weir.common.time.FakeClock;
import dev.weir.common.warning.internal.WarningKind;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/**
 * The real routing on a fake clock. A series is written {@code name{a=b}}, after its sender's
 * attributes in angle brackets if it has a sender. A key that begins with {@code ~} is hidden.
 */
public final class RouteRig {
  public static final long START_MILLIS = 1_800_000_000_000L;

  public final FakeClock clock = new FakeClock(START_MILLIS);
  public final Drops drops = new Drops(clock);
  public final RequestWriter writer = new RequestWriter();
  public final Routing routing;
  public Ring ring = new Ring(List.of("a:1"));
  final Ingest ingest;
  String tenant = "";
  Source source = Source.OTLP;
  SampleType type = SampleType.CUMULATIVE_COUNTER;
  Receipt receipt;

  public RouteRig(String yaml) {
    routing = new Routing(ConfigLoader.parse(yaml), clock, drops);
    ingest = routing.newIngest();
  }

  public void reload(String yaml) {
    routing.reload(ConfigLoader.parse(yaml));
  }

  /** Such as {@code rule=2 relabel=1}. */
  public String dropped() {
    return Arrays.stream(DropReason.values())
        .filter(reason -> drops.total(reason) > 0)
        .map(reason -> reason.label() + "=" + drops.total(reason))
        .collect(Collectors.joining(" "));
  }

  /** Such as {@code meaningless_sum up}. */
  public String warned() {
    return Arrays.stream(WarningKind.values())
        .flatMap(
            kind ->
                drops.warnings().current(kind).stream().map(of -> kind.label() + " " + of.metric()))
        .collect(Collectors.joining(", "));
  }

  /** Sends a request with the value 1 for each series. */
  Written send(String... series) {
    begin();
    for (String each : series) {
      select(each);
      ingest.number(1);
    }
    return finish();
  }

  void begin() {
    ingest.begin(writer, ring, tenant.getBytes(UTF_8));
  }

  Written finish() {
    receipt = ingest.finish();
    return Written.read(writer);
  }

  void select(String text) {
    String series = text.substring(text.indexOf('>') + 1);
    if (text.startsWith("<")) {
      sender(text.substring(1, text.indexOf('>')));
    }
    int brace = series.indexOf('{');
    metric(brace < 0 ? series : series.substring(0, brace));
    point(brace < 0 ? "" : series.substring(brace + 1, series.length() - 1));
    ingest.times(0, clock.millis() * 1_000_000);
  }

  /** As from OTLP, {@code job} and {@code instance} beat a point's labels. */
  void sender(String attributes) {
    add(attributes, true, ingest.senderAttributes());
    ingest.sender();
  }

  void metric(String name) {
    Metric metric = new Metric();
    metric.reset(type, source);
    metric.name.put(name.getBytes(UTF_8));
    ingest.metric(metric);
  }

  void point(String attributes) {
    byte[] key = attributes.getBytes(UTF_8);
    if (!ingest.knownPoint(key, 0, key.length)) {
      add(attributes, false, ingest.pointAttributes());
      ingest.point();
    }
  }

  static void add(String attributes, boolean ofSender, Attributes into) {
    for (String pair : attributes.isEmpty() ? new String[0] : attributes.split(",")) {
      boolean hidden = pair.startsWith("~");
      String key = pair.substring(hidden ? 1 : 0, pair.indexOf('='));
      byte[] value = pair.substring(pair.indexOf('=') + 1).getBytes(UTF_8);
      if (ofSender && !hidden && (key.equals("job") || key.equals("instance"))) {
        into.add(key.getBytes(UTF_8), value, 0, value.length, Attributes.COMPUTED);
        hidden = true;
      }
      into.add(key.getBytes(UTF_8), value, 0, value.length, hidden ? Attributes.HIDDEN : 0);
    }
  }
}
