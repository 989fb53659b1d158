package dev.weir.cli.command;

import dev.weir.cli.top.Terminal;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.ImpactConfig;
import dev.weir.common.config.Unmatched;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Rule;
import dev.weir.common.time.Clock;
import dev.weir.query.internal.advice.BaseConfig;
import dev.weir.query.internal.advice.ClusterAdvice;
import dev.weir.query.internal.advice.Proposal;
import dev.weir.query.internal.advice.RuleAdvisor;
import dev.weir.query.internal.impact.Impact;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.impact.KnownQueries;
import dev.weir.query.internal.impact.Traffic;
import dev.weir.query.internal.impact.Verdict;
import dev.weir.query.internal.read.Merge;
import dev.weir.query.internal.read.Read;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "advise",
    description = "Prints a configuration that saves the most series and changes no query.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class AdviseCommand implements Callable<Integer> {
  private static final int MAX_NAMED = 3;

  @Option(
      names = {"-c", "--config"},
      paramLabel = "FILE",
      description = "The configuration to add the rules to.")
  private @Nullable Path file;

  @Mixin private QuerySources sources;
  @Mixin private AdminOptions admin;

  @Option(names = "--keep-metric", paramLabel = "GLOB", description = "Metrics to leave alone.")
  private List<String> keepMetrics = new ArrayList<>();

  @Option(names = "--keep-label", paramLabel = "GLOB", description = "Labels never to remove.")
  private List<String> keepLabels = new ArrayList<>();

  @Option(names = "--preview", description = "Print the rules as previews, which change nothing.")
  private boolean preview;

  @Spec private CommandSpec spec;

  @Override
  public Integer call() {
    try {
      advise();
      return ExitCode.OK;
    } catch (IOException e) {
      note("weir: " + e.getMessage());
      return ExitCode.USAGE;
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(
          spec.commandLine(), String.valueOf(mistake.getMessage()), mistake);
    }
  }

  private void advise() throws IOException {
    PrintWriter err = spec.commandLine().getErr();
    String text = file == null ? "" : ConfigLoader.readText(file);
    Config given = ConfigLoader.parse(String.valueOf(file), text, System.getenv());
    String base = BaseConfig.of(text);
    Config config = ConfigLoader.parse("the advice", base, System.getenv());
    ImpactConfig settings =
        sources.settings(config.impact(), globs(keepMetrics), globs(keepLabels));
    KnownQueries known = QuerySources.read(settings, config, admin, err);
    if (known.found().unread().stream()
        .anyMatch(source -> source.source().matches("https?://.*"))) {
      throw new IOException("without that store's rules, the advice could break its alerts");
    }
    Optional<Report> usage = admin.allUsage(err);
    if (usage.isPresent() && usage.get().metrics().isEmpty()) {
      throw new IOException("no series have arrived lately, so there is nothing to advise on");
    }
    Traffic traffic = usage.map(Traffic::of).orElse(Traffic.UNKNOWN);
    List<Rule> rules = Judge.inForce(config, Clock.SYSTEM.millis());
    ClusterAdvice advice =
        ClusterAdvice.of(
            new RuleAdvisor(config, settings, rules, known, traffic),
            known,
            usage.map(Report::metrics).orElse(List.of()));
    PrintWriter out = spec.commandLine().getOut();
    out.print(base + advice.yaml(preview));
    out.flush();

    summarise(advice, known, usage.isPresent());
    long changed =
        Impact.of(known, config, rules, traffic).stream()
            .filter(judgement -> judgement.verdict() == Verdict.CHANGED)
            .count();
    if (changed > 0) {
      note(
          "What the file had before is kept, and changes %d of the queries; see weir impact."
              .formatted(changed));
    }
    if (file != null && given.unmatched() != Unmatched.PASS) {
      note(
          "The file did not have unmatched: pass. With it, the metrics that no rule claims are written in full.");
    }
  }

  private void summarise(ClusterAdvice advice, KnownQueries known, boolean withUsage) {
    String rollups =
        "%d rollup(s) for %d queries".formatted(advice.rollups().size(), known.queries().size());
    note(
        withUsage
            ? String.format(
                Locale.ROOT,
                "%s save at least %,d series. %d metric(s) that no query reads have %,d more.",
                rollups,
                saved(advice.rollups()),
                advice.unread().size(),
                saved(advice.unread()))
            : rollups + ". Give --url to learn what they save, and which metrics nobody reads.");
    known.queries().stream()
        .filter(query -> query.problem() != null)
        .limit(MAX_NAMED)
        .forEach(
            query ->
                note(
                    query.query().source()
                        + " cannot be parsed, so the metrics that it names are left alone."));
    known.queries().stream()
        .filter(query -> query.reads().stream().anyMatch(AdviseCommand::blocksAll))
        .limit(MAX_NAMED)
        .forEach(
            query ->
                note(
                    query.query().source() + " may read any metric, which rules out most advice."));
  }

  private static boolean blocksAll(Read read) {
    boolean needsLittle = read.demand().merge() == Merge.ANY && read.labels().ignored() == null;
    return !needsLittle && read.names().isEmpty() && read.nameTest().test("any_name_at_all");
  }

  private static long saved(List<Proposal> proposals) {
    return proposals.stream().mapToLong(Proposal::saved).sum();
  }

  private static List<Glob> globs(List<String> texts) {
    try {
      return texts.stream()
          .map(
              text ->
                  Glob.parse(text.contains(",") && !text.contains("{") ? "{" + text + "}" : text))
          .toList();
    } catch (InvalidValueException e) {
      throw new IllegalArgumentException("a glob to keep " + e.fault() + "; " + e.fix(), e);
    }
  }

  private void note(String text) {
    spec.commandLine().getErr().println(Terminal.safe(text));
  }
}
