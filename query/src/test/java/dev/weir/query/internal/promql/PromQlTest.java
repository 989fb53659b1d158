package dev.weir.query.internal.promql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PromQlTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '§',
      textBlock =
          """
      SUM(rate(a_total{b='c',}[300s] OFFSET -1h)) BY (x,) => sum by (x) (rate(a_total{b="c"}[5m] offset -1h))
      (a + (b * c)) - (d - e) => a + b * c - (d - e)
      (a ^ b) ^ (c ^ d) => (a ^ b) ^ c ^ d
      -2 ^ 2 => -(2 ^ 2)
      (-2) ^ 2 => (-2) ^ 2
      a or b and c > bool 1 => a or b and c > bool 1
      a / on(x) group_left b => a / on (x) group_left () b
      a + fill_right(1) fill_left(1) b => a + fill (1) b
      {"a.b", "c.d"!~`\\d`} => {__name__="a.b","c.d"!~"\\\\d"}
      {__name__="on"} => {__name__="on"}
      max_over_time((a + b)[1h:] @ end()) # why => max_over_time((a + b)[1h:] @ end())
      rate(a[2*step()] anchored) => rate(a[2 * step()] anchored)
      a offset 1m + 2 => a offset 1m + 2
      (a offset (1m + 2)) + 3 => (a offset (1m + 2)) + 3
      0x10 + 010 + 1_000 + .5e1 + inf => 16 + 8 + 1000 + 5 + Inf
      "\\xc3\\xa9\\u00e9\\101" => "ééA"
      sum + offset => sum + offset
      unheard_of(a[5m], "b") > 1 => unheard_of(a[5m], "b") > 1
      """)
  void printsWhatItParsed(String query, String printed) {
    assertThat(PromQl.print(PromQl.parse(query))).isEqualTo(printed);
    assertThat(PromQl.print(PromQl.parse(printed))).isEqualTo(printed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '§',
      textBlock =
          """
      sum(a => 1:6: parse error: expected ")", found the end
      rate(a) => 1:6: parse error: rate takes a range vector here
      (a)[5m] => 1:4: parse error: only a selector can have a range
      a[0s] => 1:3: parse error: a range or step must be above zero
      a[1m1h] => 1:3: parse error: "1m1h" is not a valid
      a{b=~"("} => 1:1: parse error: the regular expression for "b"
      a{b="\\d"} => 1:5: parse error: unknown escape
      {b=""} => 1:1: parse error: a selector needs
      1 > 2 => 1:1: parse error: a comparison of two scalars
      a offset 1m offset 1m => 1:13: parse error: offset repeats
      a{b=~"(((x{999}){999}){999})"} => 1:1: parse error: the regular expression for "b" is wrong: expression is too large
      """)
  void saysWhereAQueryIsWrong(String query, String message) {
    assertThatThrownBy(() -> PromQl.parse(query)).hasMessageStartingWith(message);
  }

  @Test
  void refusesWhatIsTooLongOrTooDeep() {
    assertThat(PromQl.parse("(".repeat(200) + "a" + ")".repeat(200)))
        .isInstanceOf(Expr.Selector.class);
    for (String query :
        List.of(
            "(".repeat(201) + "a" + ")".repeat(201),
            "-".repeat(100_000) + "a",
            "a+".repeat(100_000) + "a",
            "a" + "[1m:]".repeat(100_000),
            "a[" + "1+".repeat(100_000) + "1]",
            "a offset (".repeat(100_000),
            "a".repeat(PromQl.MAX_LENGTH + 1))) {
      assertThatThrownBy(() -> PromQl.parse(query)).isInstanceOf(PromQlException.class);
    }
  }

  @Test
  void takesFurtherFunctionsWithGroupings() {
    Functions more =
        Functions.PROMETHEUS.with(
            List.of(Signature.of("zscore", ValueType.VECTOR, ValueType.VECTOR).withGrouping()));

    assertThat(PromQl.print(PromQl.parse("zscore(a) by (b)", more))).isEqualTo("zscore by (b) (a)");
    assertThatThrownBy(() -> PromQl.parse("zscore(a[5m])", more))
        .hasMessageContaining("takes an instant vector");
  }

  @Test
  void aRewriteKeepsItsPlaceInTheTree() {
    Expr sum = PromQl.parse("x + y");

    Expr rewritten =
        PromQl.parse("2 * a + rate(a[5m])")
            .rewrite(node -> node instanceof Expr.Selector ? sum : node);

    assertThat(PromQl.print(rewritten)).isEqualTo("2 * (x + y) + rate((x + y)[5m:])");
  }
}
