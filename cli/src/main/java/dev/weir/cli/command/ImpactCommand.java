package dev.weir.cli.command;

import dev.weir.cli.reload.ConfigSource;
import dev.weir.cli.top.Terminal;
import dev.weir.cli.usage.report.Json;
import dev.weir.common.config.Config;
import dev.weir.common.rules.Rule;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.impact.Impact;
import dev.weir.query.internal.impact.ImpactReport;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.impact.Judgement;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.Verdict;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(name = "impact", description = "Says which dashboards and alerts a configuration changes.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class ImpactCommand implements Callable<Integer> {
  private static final int CHANGED = 1;

  @Mixin private ConfigOption configOption;
  @Mixin private QuerySources sources;
  @Mixin private AdminOptions admin;

  @Option(
      names = "--baseline",
      paramLabel = "FILE",
      description = "Report only what is not already so under this configuration.")
  private @Nullable Path baseline;

  @Option(names = "--previews", description = "Judge the previewed rules as if they were in force.")
  private boolean previews;

  @Option(names = "--strict", description = "Also fail on an unknown verdict or an unread file.")
  private boolean strict;

  @Option(names = "--all", description = "List every cause and query, not the first few.")
  private boolean all;

  @Option(names = "--json", description = "Print every query's verdict as JSON.")
  private boolean json;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    PrintWriter err = spec.commandLine().getErr();
    try {
      Config config = configOption.load();
      Config old = baseline == null ? null : new ConfigSource(baseline).load();
      KnownQueries known = QuerySources.read(sources.instead(config.impact()), config, admin, err);
      Traffic traffic = admin.allUsage(err).map(Traffic::of).orElse(Traffic.UNKNOWN);
      long now = Clock.SYSTEM.millis();
      List<Rule> rules =
          previews
              ? config.rules().stream().filter(rule -> now < rule.untilMillis()).toList()
              : Judge.inForce(config, now);
      List<Judgement> judgements = Impact.of(known, config, rules, traffic);
      if (old != null) {
        judgements =
            Impact.since(judgements, Impact.of(known, old, Judge.inForce(old, now), traffic));
      }
      return report(new ImpactReport(judgements, known.found(), old != null));
    } catch (IOException e) {
      err.println("weir: " + Terminal.safe(String.valueOf(e.getMessage())));
      return ExitCode.USAGE;
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(
          spec.commandLine(), String.valueOf(mistake.getMessage()), mistake);
    }
  }

  private int report(ImpactReport report) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(new String(Json.write(report.json()), StandardCharsets.UTF_8));
    } else {
      report.lines(all).stream().map(Terminal::safe).forEach(out::println);
    }
    boolean doubt = report.count(Verdict.UNKNOWN) > 0 || !report.found().unread().isEmpty();
    return report.count(Verdict.CHANGED) > 0 || (strict && doubt) ? CHANGED : ExitCode.OK;
  }
}
