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
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.report.Sightings;
import dev.weir.cli.usage.send.Keepers;
import dev.weir.cli.usage.send.Reporter;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.Transport;
import dev.weir.common.config.Config;
import dev.weir.common.drop.Drops;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.ring.Membership;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Match;
import dev.weir.common.time.AgentThread;
import dev.weir.common.usage.UsageMemory;
import dev.weir.router.route.Explainer;
import dev.weir.router.route.Routing;
import java.util.List;
import java.util.Map;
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
  private volatile Config config;

  private UsagePart(Context context, Membership members, Transport transport) {
    this.context = context;
    this.members = members;
    config = context.config();
    reporter = new Reporter(members, transport, context.clock(), context.drops());
    keepers = new Keepers(members, transport);
  }

  static UsagePart start(Context context, Membership members, Transport transport) {
    UsagePart part = new UsagePart(context, members, transport);
    AgentThread reporting = new AgentThread("weir-usage", part.reporter, Reporter.STEP_MILLIS);
    reporting.start();
    context.shutdown().add(part::leave);
    context.shutdown().add(reporting);
    UsageMetrics.add(context.metrics(), part.keepers, context.clock());
    return part;
  }

  /** Every aggregator can keep usage and types; it costs nothing in those that are sent none. */
  Endpoint keepBeside(Endpoint aggregator, Disk dataDir) {
    KeptTypes types = KeptTypes.start(dataDir, aggregator);
    context.shutdown().add(types);
    Keeper keeper = new Keeper(() -> config, members, context.clock(), UsageMemory.budgetBytes());
    KeeperEndpoint endpoint = new KeeperEndpoint(keeper, types);
    context.shutdown().add(endpoint);
    return endpoint;
  }

  @Override
  public Optional<Insight> insight() {
    return Optional.of(this);
  }

  @Override
  public Report usage(Query query) throws UnavailableException {
    return keepers.usage(query);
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
    Routing routing = new Routing(config, context.clock(), new Drops(context.clock()));
    Ring ring = members.current();
    return ExplanationText.lines(question, new Explainer(routing).explain(question, ring), ring);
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
  public List<FixedKey> fixedKeys() {
    return List.of();
  }

  private void leave() {
    reporter.leave().completeOnTimeout(null, LAST_REPORT_MILLIS, TimeUnit.MILLISECONDS).join();
  }
}
