package dev.weir.cli.command;

import dev.weir.cli.explain.ExplanationText;
import dev.weir.cli.explain.Questions;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.Clock;
import dev.weir.router.route.Explainer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "explain",
    description = "Shows which rules match a series, its outputs, and the owner of each.")
@SuppressWarnings("NullAway.Init") // set by picocli
final class ExplainCommand implements Runnable {
  @Mixin private ConfigOption configOption;

  @Parameters(
      paramLabel = "SERIES",
      description = "As the store would name it, or with its dots as sent: 'name{a=\"b\"}'.")
  private String series;

  @Option(
      names = "--tenant",
      paramLabel = "TENANT",
      description = "Its X-Scope-OrgID. Default: none.")
  private String tenant = "";

  @Option(
      names = "--type",
      paramLabel = "TYPE",
      description =
          "counter, gauge, histogram, measurement or another __metric_type__. Default: counter if the"
              + " name ends in _total, _count, _sum or _bucket, else gauge.")
  private String type = "";

  @Option(
      names = "--source",
      paramLabel = "SOURCE",
      description = "otlp (the default), statsd, remote_write, scrape or graphite.")
  private String source = "otlp";

  @Option(
      names = "--resource",
      paramLabel = "KEY=VALUE",
      description =
          "A resource attribute, which rules can match though it is no label. May be repeated.")
  private Map<String, String> resource = new LinkedHashMap<>();

  @Spec private CommandSpec spec;

  @Override
  public void run() {
    Explainer.Question question = question();
    Config config = configOption.load();
    List<String> addresses = config.aggregators().stream().map(Address::toString).toList();
    String unlisted =
        config.kubernetes().statefulSet().isPresent()
            ? "on a ring of one; the real size is in Kubernetes"
            : "the file lists no aggregators";
    Ring ring = new Ring(addresses.isEmpty() ? List.of(unlisted) : addresses);
    ExplanationText.explain(question, config, ring, Clock.SYSTEM)
        .forEach(spec.commandLine().getOut()::println);
  }

  private Explainer.Question question() {
    try {
      return Questions.of(series, resource, tenant, type, source);
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(
          spec.commandLine(), String.valueOf(mistake.getMessage()), mistake);
    }
  }
}
