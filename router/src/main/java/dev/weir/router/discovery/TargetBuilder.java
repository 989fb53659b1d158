package dev.weir.router.discovery;

import com.google.common.net.PercentEscaper;
import com.google.common.net.UrlEscapers;
import dev.weir.common.config.Address;
import dev.weir.common.config.ScrapeAccess;
import dev.weir.common.config.ScrapeFormats;
import dev.weir.common.config.ScrapeJob;
import dev.weir.common.config.ScrapeOptions;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.relabel.Relabeler;
import dev.weir.common.yaml.Durations;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.router.fetch.PageRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Function;

/** A target's settings, from the built-in ones on. Whatever is set later wins. */
final class TargetBuilder {
  static final String ADDRESS = "__address__";
  private static final String SCHEME = "__scheme__";
  private static final String PATH = "__metrics_path__";
  private static final String INTERVAL = "__scrape_interval__";
  private static final String TIMEOUT = "__scrape_timeout__";
  private static final String PARAM = "__param_";
  private static final PercentEscaper PATH_ESCAPER =
      new PercentEscaper("-._~!$&'()*+,;=:@/", false);

  Duration interval = Duration.ofSeconds(10);
  Duration timeout = Duration.ofSeconds(10);
  String scheme = "http";
  String path = "/metrics";
  Map<String, List<String>> params = Map.of();
  ScrapeAccess access = ScrapeAccess.NONE;
  private String tenant = "";
  private ScrapeFormats formats = ScrapeFormats.USUAL;
  private boolean followRedirects = true;
  private boolean honorLabels = false;
  private boolean honorTimestamps = true;
  private boolean trackTimestampsStaleness = false;
  private long bodySizeLimit = 16 << 20;
  private int sampleLimit = 250_000;
  private List<RelabelStep> relabelConfigs = List.of();
  private List<RelabelStep> metricRelabelConfigs = List.of();

  TargetBuilder(ScrapeOptions defaults) {
    set(defaults);
  }

  void set(ScrapeJob job) {
    set(job.options());
    tenant = job.tenant();
    formats = job.formats();
    access =
        new ScrapeAccess(
            job.access().credentials().or(access::credentials),
            job.access().tls().or(access::tls),
            job.access().proxy().or(access::proxy));
  }

  private void set(ScrapeOptions options) {
    interval = options.interval().orElse(interval);
    timeout = options.timeout().orElse(timeout);
    scheme = options.scheme().orElse(scheme);
    path = options.path().orElse(path);
    params = options.params().orElse(params);
    followRedirects = options.followRedirects().orElse(followRedirects);
    honorLabels = options.honorLabels().orElse(honorLabels);
    honorTimestamps = options.honorTimestamps().orElse(honorTimestamps);
    trackTimestampsStaleness = options.trackTimestampsStaleness().orElse(trackTimestampsStaleness);
    bodySizeLimit = options.bodySizeLimit().orElse(bodySizeLimit);
    sampleLimit = options.sampleLimit().orElse(sampleLimit);
    relabelConfigs = options.relabelConfigs().orElse(relabelConfigs);
    metricRelabelConfigs = options.metricRelabelConfigs().orElse(metricRelabelConfigs);
  }

  /** The target with these labels, {@link #ADDRESS} among them; empty if relabelling drops it. */
  Optional<Target> target(
      Map<String, String> discovered, Function<List<RelabelStep>, Relabeler> relabelers)
      throws RefusedTarget {
    Labels labels =
        Labels.of(
            SCHEME,
            scheme,
            PATH,
            path,
            INTERVAL,
            Durations.format(interval),
            TIMEOUT,
            Durations.format(timeout));
    params.forEach((name, values) -> labels.put(PARAM + name, first(values)));
    discovered.forEach(labels::put);
    return relabelers.apply(relabelConfigs).apply(labels)
        ? Optional.of(targetOf(labels.toMap()))
        : Optional.empty();
  }

  private Target targetOf(Map<String, String> labels) throws RefusedTarget {
    boolean https = read(ScrapeOptions.SCHEME, SCHEME, labels).equals("https");
    Address address =
        read(Scalars.text(text -> ScrapeJob.address(text, https ? 443 : 80)), ADDRESS, labels);
    Duration every = read(ScrapeOptions.INTERVAL, INTERVAL, labels);
    Duration patience = read(Scalars.POSITIVE_DURATION, TIMEOUT, labels);
    String given = labels.getOrDefault(PATH, "/");
    PageRequest request =
        new PageRequest(
            https,
            address,
            (given.startsWith("/") ? "" : "/") + PATH_ESCAPER.escape(given),
            query(labels),
            Collections.min(List.of(every, patience)),
            bodySizeLimit,
            followRedirects,
            access,
            formats);
    SortedMap<String, String> kept = new TreeMap<>(labels);
    kept.keySet().removeIf(name -> name.startsWith("__"));
    kept.putIfAbsent("instance", address.toString());
    return new Target(
        request,
        kept,
        tenant,
        every,
        honorLabels,
        honorTimestamps,
        sampleLimit,
        metricRelabelConfigs,
        trackTimestampsStaleness);
  }

  /** As in Prometheus, a {@code __param_} label stands for its parameter's first value. */
  private String query(Map<String, String> labels) {
    Map<String, List<String>> all = new TreeMap<>(params);
    labels.forEach(
        (label, value) -> {
          if (label.startsWith(PARAM)) {
            String name = label.substring(PARAM.length());
            List<String> values = new ArrayList<>(List.of(value));
            all.getOrDefault(name, List.of()).stream().skip(1).forEach(values::add);
            all.put(name, values);
          }
        });
    Function<String, String> escape = UrlEscapers.urlFormParameterEscaper()::escape;
    StringJoiner query = new StringJoiner("&");
    all.forEach(
        (name, values) ->
            values.forEach(value -> query.add(escape.apply(name) + "=" + escape.apply(value))));
    return query.toString();
  }

  private static String first(List<String> values) {
    return values.isEmpty() ? "" : values.get(0);
  }

  private static <T> T read(Scalar<T> type, String label, Map<String, String> labels)
      throws RefusedTarget {
    return RefusedTarget.parse(type, label, labels.getOrDefault(label, ""));
  }
}
