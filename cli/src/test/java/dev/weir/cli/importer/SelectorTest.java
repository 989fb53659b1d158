package dev.weir.cli.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.Source;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectorTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '^',
      textBlock =
          """
          jobs:total                       ; __name__:jobs:total
          http.hits{k8s.pod="a.b"}         ; __name__:http_hits k8s_pod:a.b
          {"http.hits", "a-b"="c"}         ; __name__:http_hits a_b:c
          {__name__=~`a\\.[x-z]-.*`}       ; __name__:a_[x-z]_*
          {}                               ; __name__:*
          up{a="x", b!='y',}               ; __name__:up a:x !b:y
          {a="", b!=""}                    ; !a:* b:*
          {__name__=~".+_total", a=~".*"}  ; __name__:?*_total
          {a=~"eu|us-\\\\d"}               ; a:{eu,us-[0-9]}
          {a="x, *}"}                      ; a:x\\,\\ \\*\\}
          up{a="x" or b="y"}               ; __name__:up a:x + __name__:up b:y
          """)
  void becomesAMatch(String selector, String matches) {
    assertThat(String.join(" + ", Selector.toMatches(selector, new Spellings())))
        .isEqualTo(matches);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rate(up[1m])",
        "{a=x}",
        "{a=~'x+'}",
        "{a=~'(?i)x'}",
        "{a=~'x{2}'}",
        "{a=~'(x'}",
        "{a=~'\\s'}"
      })
  void refusesWhatItCannotKeepExactly(String selector) {
    assertThatThrownBy(() -> Selector.toMatches(selector, new Spellings()))
        .isInstanceOf(UnsupportedException.class);
  }

  @Property(tries = 500, seed = "4")
  void selectsWhatPromQlWould(
      @ForAll("regexes") String regex,
      @ForAll boolean negated,
      @ForAll("values") List<String> values) {
    Match match =
        Match.parse(
            Selector.toMatches(
                    "m{a" + (negated ? "!~" : "=~") + "`" + regex + "`}", new Spellings())
                .get(0));

    assertThat(values)
        .allMatch(
            value ->
                match.matches(
                        Labels.of("__name__", "m", "a", value), Source.SCRAPE, SampleType.GAUGE)
                    == (value.matches(regex) != negated));
  }

  @Provide
  Arbitrary<String> regexes() {
    return Arbitraries.of(
            "x", "y", "!", ".", ".*", ".+", "\\.", "x?", "(x|y!)", "(?:xy)?", "[^x]", "|")
        .list()
        .ofMaxSize(4)
        .map(parts -> String.join("", parts));
  }

  @Provide
  Arbitrary<List<String>> values() {
    return Arbitraries.strings().withChars("xy.!").ofMaxLength(3).list().ofSize(20);
  }
}
