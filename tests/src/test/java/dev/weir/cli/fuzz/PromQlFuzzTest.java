package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.query.internal.impact.Judge;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import dev.weir.query.internal.read.QueryReads;
import dev.weir.query.internal.source.FoundQuery;
import dev.weir.query.internal.source.Variables;
import java.nio.charset.StandardCharsets;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Queries come from dashboards, logs and the gateway's clients. */
public class PromQlFuzzTest {
  private static final Judge JUDGE =
      Judge.of(
          ConfigLoader.parse(
              "rules: [{match: '__name__:a* b:c*', by: [d], metric_name: 'x_{{ .MetricName }}'}]"),
          0);

  @Test
  void anyTextIsRefusedOrPrintsBackToItself() throws Exception {
    Jazzer.fuzz(
        getClass(),
        "sum by (a, \"b.c\") (rate(x_total{d=~'e|f{2}',g!=`h`}[5m] offset -1h @ end())) # note",
        "-a ^ 0x1f * on (b) group_left (c) fill (1) max_over_time({\"d\"}[1h:max_of(1m, step() * 2)])",
        "label_replace(topk($n, a{$b}[$__rate_interval] anchored), \"\\u00e9\\101\", \"$1\", \"[[c]]\", \"\") > bool 1_0e-3",
        "label_values(info(a, {b=\"${c:regex}\"}), d)");
  }

  public static void fuzzerTestOneInput(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    QueryReads.of(
            new FoundQuery(
                text, FoundQuery.Kind.VARIABLE, "", 0, "", "", Set.of(), Variables.UNDEFINED),
            15_000)
        .reads()
        .forEach(JUDGE::findings);
    Expr tree;
    try {
      tree = PromQl.parse(text);
    } catch (PromQlException refused) {
      assertThat(refused.offset()).isBetween(0, text.length());
      return;
    }
    String printed = PromQl.print(tree);
    assertThat(PromQl.print(PromQl.parse(printed))).isEqualTo(printed);
  }
}
