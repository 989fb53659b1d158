package dev.weir.cli.tier;

import dev.weir.aggregator.disk.Disk;
import dev.weir.cli.explain.ExplanationText;
import dev.weir.cli.explain.Questions;
import dev.weir.cli.process.Context;
import dev.weir.cli.process.Part;
import dev.weir.cli.reload.FixedKey;
import dev.weir.cli.usage.Insight;
import dev.weir.cli.usage.UnavailableException;
import dev.weir.cli.usage.keep.Keeper;
import dev.weir.cli.usage.keep.KeeperEndpoint;
import dev.weir.cli.usage.problem.internal.ProblemChecks;
import dev.weir.cli.usage.problem.internal.ProblemKind;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.report.Sightings;
import dev.weir.cli.usage.send.Keepers;
import dev.weir.cli.usage.send.Reporter;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.Config;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.ring.Membership;
import dev.weir.common.rules.Match;
import dev.weir.common.time.AgentThread;
import dev.weir.common.usage.UsageMemory;
import dev.weir.query.internal.advice.QueryWatcher;
import dev.weir.query.internal.advice.ReportAnnotator;
import dev.weir.query.internal.gateway.GatewayReports;
import dev.weir.query.internal.gateway.GatewayView;
import dev.weir.router.route.Explainer;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** Reporting usage, keeping it and asking for it, joined. Started before the tiers that feed it. */
final class UsagePart implements Part, Insight {
  private static final long LAST_REPORT_MILLIS = 500;
  private static final int MAX_FILTER_CHARS = 500;

  final Reporter reporter;
  private final Context context;
  private final Membership members;
  private final Keepers keepers;
  private final boolean restarted;
  private final QueryWatcher queries;
  private final GatewayReports gateways;
  private volatile Config config;
  private volatile String name = routerName();
  private volatile String refusal = "";
  private volatile List<String> awaitingRestart = List.of();

  private UsagePart(Context context, Membership members, Transport transport) {
    this.context = context;
    this.members = members;
    config = context.config();
    reporter = new Reporter(members, transport, context.clock(), context.drops());
    reporter.checks().add(this::checkReload);
    CollectorAdvice collector = new CollectorAdvice();
    reporter.checks().add(findings -> collector.check());
    keepers = new Keepers(members, transport);
    restarted = Files.isDirectory(config.dataDir().resolve("log"));
    queries =
        new QueryWatcher(() -> config.impact(), () -> GatewayView.of(config), context.clock());
    gateways = new GatewayReports(() -> config.impact().gateways());
  }

  static UsagePart start(Context context, Membership members, Transport transport) {
    UsagePart part = new UsagePart(context, members, transport);
    AgentThread reporting = new AgentThread("weir-usage", part.reporter, Reporter.STEP_MILLIS);
    reporting.start();
    context.shutdown().add(part::leave);
    context.shutdown().add(reporting);
    context.shutdown().add(part.queries.start());
    UsageMetrics.add(context.metrics(), part.keepers, context.clock());
    return part;
  }

  /** Every aggregator can keep usage and types; it costs nothing in those that are sent none. */
  Endpoint keepBeside(Endpoint aggregator, Disk dataDir) {
    KeptTypes types = KeptTypes.start(dataDir, aggregator);
    context.shutdown().add(types);
    Keeper keeper = new Keeper(() -> config, members, context.clock(), UsageMemory.budgetBytes());
    if (restarted) {
      keeper.followsRestart();
    }
    KeeperEndpoint endpoint = new KeeperEndpoint(keeper, types);
    context.shutdown().add(endpoint);
    return endpoint;
  }

  /** Says what to call this process on the page, where it is more than a router. */
  void name(String newName) {
    name = newName;
  }

  @Override
  public Optional<Insight> insight() {
    return Optional.of(this);
  }

  @Override
  public Report usage(Query query) throws UnavailableException {
    return ReportAnnotator.annotate(keepers.usage(query), config, queries.known());
  }

  @Override
  public List<GatewayReports.Report> gateways() {
    return gateways.get();
  }

  @Override
  public Sightings sample(String filter) throws UnavailableException {
    if (filter.length() > MAX_FILTER_CHARS) {
      throw new IllegalArgumentException("the filter is over " + MAX_FILTER_CHARS + " characters");
    }
    try {
      return keepers.sample(Match.parse(filter.isBlank() ? "__name__:*" : filter).toString());
    } catch (InvalidValueException e) {
      throw new IllegalArgumentException("the filter " + e.fault() + "; " + e.fix(), e);
    }
  }

  @Override
  public List<String> explain(String series, String tenant, String type, String source) {
    Explainer.Question question = Questions.of(series, Map.of(), tenant, type, source);
    return ExplanationText.explain(question, config, members.current(), context.clock());
  }

  @Override
  public Runnable prepare(Config next) {
    return () -> {
      if (!next.equals(config)) {
        context.drops().warnings().withdrawAll();
      }
      config = next;
    };
  }

  @Override
  public void reloadEnded(String why, List<String> keys) {
    refusal = why;
    awaitingRestart = keys;
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of();
  }

  private void checkReload(ProblemChecks.Findings findings) {
    if (!refusal.isEmpty()) {
      findings.add(ProblemKind.RELOAD_REFUSED, name, refusal);
    }
    if (!awaitingRestart.isEmpty()) {
      findings.add(ProblemKind.AWAITING_RESTART, name, String.join(", ", awaitingRestart));
    }
  }

  private static String routerName() {
    String host = Objects.requireNonNullElse(System.getenv("HOSTNAME"), "");
    return "router "
        + (host.isEmpty() ? "" : host + " ")
        + "(pid "
        + ProcessHandle.current().pid()
        + ")";
  }

  private void leave() {
    reporter.leave().completeOnTimeout(null, LAST_REPORT_MILLIS, TimeUnit.MILLISECONDS).join();
  }
}
