package dev.weir.common.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.hash.Hashes;
import dev.weir.common.limits.Pools;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.rules.Rule;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Durations;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The whole configuration. Get one from {@link ConfigLoader}, in tests too, so that a new key
 * breaks no caller.
 *
 * @param explicitFlushDelay only what the file says; use {@link #flushDelay}
 */
public record Config(
    ListenConfig listen,
    PortsTlsConfig tls,
    AuthConfig auth,
    TenantConfig tenant,
    List<Address> aggregators,
    KubernetesConfig kubernetes,
    Path dataDir,
    Duration interval,
    Optional<Duration> explicitFlushDelay,
    Duration staleAfter,
    Duration forgetAfter,
    Duration gaugeHold,
    double firstSampleMax,
    List<String> dropLabels,
    List<RemoteWriteConfig> remoteWrite,
    OtlpConfig otlp,
    StatsdConfig statsd,
    ScrapeConfig scrape,
    PodsConfig pods,
    LimitsConfig limits,
    UsageConfig usage,
    Pools pools,
    AggregatorConfig aggregator,
    Map<String, String> externalLabels,
    List<RelabelStep> relabelConfigs,
    List<RelabelStep> outputRelabelConfigs,
    List<DerivedLabel> derivedLabels,
    List<Rule> rules,
    Unmatched unmatched,
    ReplicaConfig replicas,
    Optional<Duration> maxLateness,
    Duration histogramWait,
    QueryConfig query,
    ImpactConfig impact) {

  /** The length of a window. */
  static final Scalar<Duration> INTERVAL = Scalars.durationFrom(Duration.ofSeconds(1));

  private static final Duration USUAL_FLUSH_DELAY = Duration.ofSeconds(15);
  private static final Duration USUAL_GAUGE_HOLD = Duration.ofMinutes(2);
  private static final Duration USUAL_FORGET_AFTER = Duration.ofHours(24);

  /** Makes a configuration in which the keys that are not named here have their defaults. */
  public Config(
      ListenConfig listen,
      PortsTlsConfig tls,
      AuthConfig auth,
      TenantConfig tenant,
      List<Address> aggregators,
      KubernetesConfig kubernetes,
      Path dataDir,
      Duration interval,
      Optional<Duration> explicitFlushDelay,
      Duration staleAfter,
      Duration forgetAfter,
      Duration gaugeHold,
      double firstSampleMax,
      List<String> dropLabels,
      List<RemoteWriteConfig> remoteWrite,
      OtlpConfig otlp,
      StatsdConfig statsd,
      ScrapeConfig scrape,
      PodsConfig pods,
      LimitsConfig limits,
      UsageConfig usage,
      Pools pools,
      AggregatorConfig aggregator,
      Map<String, String> externalLabels,
      List<RelabelStep> relabelConfigs,
      List<RelabelStep> outputRelabelConfigs,
      List<DerivedLabel> derivedLabels,
      List<Rule> rules) {
    this(
        listen,
        tls,
        auth,
        tenant,
        aggregators,
        kubernetes,
        dataDir,
        interval,
        explicitFlushDelay,
        staleAfter,
        forgetAfter,
        gaugeHold,
        firstSampleMax,
        dropLabels,
        remoteWrite,
        otlp,
        statsd,
        scrape,
        pods,
        limits,
        usage,
        pools,
        aggregator,
        externalLabels,
        relabelConfigs,
        outputRelabelConfigs,
        derivedLabels,
        rules,
        Unmatched.ROLLUP,
        ReplicaConfig.USUAL,
        Optional.empty(),
        Duration.ofSeconds(5),
        QueryConfig.NONE,
        ImpactConfig.NONE);
  }

  /** Returns what an empty file gives. */
  public static Config defaults() {
    return ConfigLoader.parse("");
  }

  /** Returns how long after its end a window of this length closes. */
  public Duration flushDelay(Duration windowInterval) {
    return explicitFlushDelay.orElseGet(
        () -> shorter(USUAL_FLUSH_DELAY, windowInterval.dividedBy(2)));
  }

  /**
   * Returns a hash of everything that decides which outputs a series feeds at this moment, the same
   * in every process. Previews, ended rules and the order of the rules make no difference.
   */
  public long routingFingerprint(long nowMillis) {
    long ofRules =
        rules.stream()
            .filter(rule -> !rule.preview() && nowMillis < rule.untilMillis())
            .mapToLong(Rule::fingerprint)
            .sum();
    List<Object> settings =
        List.of(
            interval,
            new TreeSet<>(dropLabels),
            otlp,
            tenant,
            new TreeMap<>(externalLabels),
            relabelConfigs,
            outputRelabelConfigs,
            derivedLabels);
    // The default is left out, so that routers from before the key have the same fingerprint.
    String text = settings + (unmatched == Unmatched.ROLLUP ? "" : unmatched.name());
    return Hashes.combine(ofRules, Hashes.of(text.getBytes(UTF_8)));
  }

  /** Returns the limits of an aggregator whose series may take that much memory. */
  public SeriesLimits seriesLimits(long memoryBytes) {
    return new SeriesLimits(
        limits.maxSeriesPerMetric(),
        limits.maxSeriesPerTenant(),
        limits.overrides(),
        externalLabels.keySet().stream().sorted().toList(),
        memoryBytes);
  }

  /** Returns the longest interval that a rule sets, or zero if none does. */
  public Duration longestRuleInterval() {
    return rules.stream()
        .flatMap(rule -> rule.interval().stream())
        .max(Duration::compareTo)
        .orElse(Duration.ZERO);
  }

  static Config read(Section section) {
    return read(section, Map.of());
  }

  static Config read(Section section, Map<String, String> environment) {
    Duration interval = section.get("interval", INTERVAL, "60s", "The length of a window.");
    Duration staleAfter =
        section.get("stale_after", INTERVAL, "5m", "How long a series may be idle before it ends.");
    List<String> dropLabels =
        section
            .optional(
                "drop_labels",
                Containers.list(LabelNames.REMOVABLE),
                "Labels removed from series that no rule claims. Default: [instance, pod, host].")
            .orElse(List.of("instance", "pod", "host"));
    return new Config(
        section.section(
            "listen", ListenConfig::read, "When given, only the listeners it names are opened."),
        section.section("tls", PortsTlsConfig::read, "TLS on Weir's own ports."),
        section.section("auth", AuthConfig::read, "The credentials that Weir's own ports ask for."),
        section.section(
            "tenant",
            TenantConfig::read,
            "Tenants for senders whose header or credential gives none."),
        section
            .optional(
                "aggregators",
                Containers.distinctList(Address.REMOTE, "address", address -> address),
                "The aggregators' addresses, in ring order.")
            .orElse(List.of()),
        kubernetes(section),
        section.get("data_dir", Scalars.PATH, "weir-data", "Where an aggregator keeps its state."),
        interval,
        section.optional(
            "flush_delay",
            Scalars.DURATION,
            "How long a window waits for late samples. Default: 15s, or half its interval if less."),
        staleAfter,
        forgetAfter(section, staleAfter),
        gaugeHold(section, staleAfter),
        section.get(
            "first_sample_max",
            Scalars.number(0, Double.MAX_VALUE),
            "1000",
            "The largest first value of a followed sender's counter that counts in full."),
        dropLabels,
        section
            .optional(
                "remote_write",
                Containers.distinctList(
                    Containers.section(RemoteWriteConfig::read),
                    "name or URL",
                    RemoteWriteConfig::name),
                "The stores to write to. With none, rollups are served at /rollups.")
            .orElse(List.of()),
        section.section("otlp", OtlpConfig::read, "How OTLP becomes names and labels."),
        section.section("statsd", StatsdConfig::read, "How StatsD lines become names and labels."),
        ScrapeConfig.readWithPasted(section),
        section.section(
            "pods", PodsConfig::read, "The pods that routers follow, and their labels."),
        section.section("limits", LimitsConfig::read, "Bounds on what senders may send."),
        section.section("usage", UsageConfig::read, "How usage is attributed."),
        section.section("pools", PoolsReader::read, "How what the store may take is shared out."),
        section.section(
            "aggregator",
            keys -> AggregatorConfig.read(keys, environment),
            "How an aggregator uses cores and disk."),
        section
            .optional(
                "external_labels",
                Containers.map(LabelNames.REMOVABLE, Scalars.NON_EMPTY_TEXT),
                "Labels added to every output that lacks them.")
            .orElse(Map.of()),
        section.list(
            "relabel_configs", RelabelReader.STEP, "Relabelling of each series, before the rules."),
        section.list(
            "output_relabel_configs",
            RelabelReader.STEP,
            "Relabelling of each output, after the rules."),
        section.list(
            "derived_labels",
            DerivedLabelReader.LABEL,
            "Labels worked out from others, before the rules."),
        RuleReader.readAll(section, dropLabels, interval),
        section.get(
            "unmatched",
            Scalars.choice(Unmatched.class),
            "rollup",
            "What becomes of a series that no rule claims."),
        ReplicaConfig.read(section),
        section.optional(
            "max_lateness",
            Scalars.POSITIVE_DURATION,
            "Increments older than this add nothing. Default: no limit."),
        section.get(
            "histogram_wait",
            Scalars.POSITIVE_DURATION,
            "5s",
            "How long the series of a classic histogram wait for each other."),
        section.section("query", QueryConfig::read, "The query gateway."),
        section.section("impact", ImpactConfig::read, "The queries that rules must not change."));
  }

  private static KubernetesConfig kubernetes(Section section) {
    KubernetesConfig kubernetes =
        section.section("kubernetes", KubernetesConfig::read, "Takes the ring from a StatefulSet.");
    if (kubernetes.statefulSet().isPresent() && section.has("aggregators")) {
      section.report(
          "aggregators", "gives a ring, and so does kubernetes.statefulset", "keep one of the two");
    }
    return kubernetes;
  }

  private static Duration forgetAfter(Section section, Duration staleAfter) {
    Optional<Duration> given =
        section.optional(
            "forget_after",
            Scalars.POSITIVE_DURATION,
            "How long an idle counter's last value is kept on disk. Default: 24h.");
    if (given.isPresent() && given.get().compareTo(staleAfter) < 0) {
      section.report(
          "forget_after",
          "is shorter than stale_after",
          "use " + Durations.format(staleAfter) + " or more");
    }
    return given.orElse(
        staleAfter.compareTo(USUAL_FORGET_AFTER) > 0 ? staleAfter : USUAL_FORGET_AFTER);
  }

  private static Duration gaugeHold(Section section, Duration staleAfter) {
    Optional<Duration> given =
        section.optional(
            "gauge_hold",
            Scalars.POSITIVE_DURATION,
            "How long a gauge's newest value counts. Default: 2m, or stale_after if less.");
    if (given.isPresent() && given.get().compareTo(staleAfter) > 0) {
      section.report(
          "gauge_hold",
          "is longer than stale_after",
          "use " + Durations.format(staleAfter) + " or less");
    }
    return given.orElse(shorter(USUAL_GAUGE_HOLD, staleAfter));
  }

  private static Duration shorter(Duration a, Duration b) {
    return a.compareTo(b) < 0 ? a : b;
  }
}
