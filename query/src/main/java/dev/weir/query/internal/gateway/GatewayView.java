package dev.weir.query.internal.gateway;

import dev.weir.common.config.Config;
import dev.weir.common.config.QueryConfig;
import dev.weir.query.internal.gateway.api.ApiException;
import dev.weir.query.internal.gateway.record.RecordFile;
import dev.weir.query.internal.gateway.rewrite.CustomFunction;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import dev.weir.query.internal.gateway.rewrite.Trees;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQlException;
import dev.weir.query.internal.read.Dialect;
import dev.weir.query.internal.source.Variables;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What a configuration's gateway means for those who judge queries. */
public record GatewayView(QueryConfig config, Path dataDir) {
  public static GatewayView of(Config config) {
    return new GatewayView(config.query(), config.dataDir());
  }

  /** The gateway's record, if it keeps one on this machine. */
  public List<Path> recordFiles() {
    Path file = RecordFile.in(dataDir);
    return config.store().isPresent() && Files.exists(file) ? List.of(file) : List.of();
  }

  /** Throws {@code ConfigException} for a mistake in a derived metric. */
  public Dialect dialect() {
    if (config.store().isEmpty()
        && config.derivedMetrics().isEmpty()
        && config.derivedLabels().isEmpty()) {
      return Dialect.PLAIN;
    }
    Rewriter rewriter = new Rewriter(config, "the configuration");
    return new Dialect(
        CustomFunction.WITH_PROMETHEUS,
        query -> {
          Trees.selectors(query).forEach(this::checkChoice);
          try {
            return rewriter.rewrite(query);
          } catch (ApiException e) {
            throw new PromQlException("", 0, String.valueOf(e.getMessage()));
          }
        });
  }

  /** With a dashboard's variable there, any of the metric's queries may be meant. */
  private void checkChoice(Expr.Selector selector) {
    boolean open =
        config.derivedMetrics().stream()
            .filter(metric -> metric.name().equals(selector.name()))
            .flatMap(metric -> metric.queries().stream())
            .flatMap(query -> query.selector().keySet().stream())
            .anyMatch(
                label ->
                    selector.matchers().stream()
                        .anyMatch(
                            m ->
                                m.label().equals(label) && m.value().contains(Variables.ANYTHING)));
    if (open) {
      throw new PromQlException(
          "", 0, "a variable chooses among the queries of " + selector.name());
    }
  }
}
