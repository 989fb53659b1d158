package dev.weir.common.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GlobTest {
  private static final Map<String, String> REGEX_OF_PART =
      Map.of(
          "a",
          "a",
          "b",
          "b",
          "é",
          "é",
          "*",
          ".*",
          "?",
          ".",
          "[aé]",
          "[aé]",
          "[!a]",
          "[^a]",
          "{a,ab}",
          "(a|ab)",
          "{,b*}",
          "(|b.*)",
          "{a{b,é},?}",
          "(a(b|é)|.)");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          http_*      | http_ http_a      | http xhttp_a
          *a*b        | ab xaxb abab      | ba abx
          ab*ba       | abba              | aba
          {a,ab}      | a ab              | abb b
          {a, b*}c    | ac bc bxc         | c axc
          !{a,b*}     | c ab              | a bb
          [a-c_]?     | a1 _é c😀         | d1 a aéé
          [!0-9]      | a é               | 5 aa
          a\\*        | a*                | ab
          {my-label}  | my-label          | n
          """)
  void matchesWholeValues(String pattern, String fitting, String others) {
    Glob glob = Glob.parse(pattern);

    assertThat(fitting.split(" ")).allMatch(glob::matches);
    assertThat(others.split(" ")).noneMatch(glob::matches);
  }

  @Test
  void manyStarsDoNotBlowUp() {
    assertThat(Glob.parse("*a".repeat(40) + "b").matches("a".repeat(2_000))).isFalse();
  }

  @Property(tries = 500, seed = "1")
  void agreesWithARegularExpression(
      @ForAll("patterns") List<String> parts, @ForAll("values") List<String> values) {
    Glob glob = Glob.parse(String.join("", parts));
    String regex = parts.stream().map(REGEX_OF_PART::get).collect(Collectors.joining());

    assertThat(values).allMatch(value -> glob.matches(value) == value.matches(regex));
  }

  @Property(tries = 200, seed = "2")
  void escapedTextMatchesItselfInAMatch(@ForAll("awkward") String value) {
    Glob glob = Match.parse("a:" + Glob.escape(value)).filters().get(0).glob();

    assertThat(glob.matches(value)).isTrue();
    assertThat(glob.matches(value + "x")).isFalse();
  }

  @Provide
  Arbitrary<List<String>> patterns() {
    return Arbitraries.of(REGEX_OF_PART.keySet().stream().sorted().toList())
        .list()
        .ofMinSize(1)
        .ofMaxSize(5);
  }

  @Provide
  Arbitrary<List<String>> values() {
    return Arbitraries.strings().withChars("abé").ofMaxLength(6).list().ofSize(20);
  }

  @Provide
  Arbitrary<String> awkward() {
    return Arbitraries.strings().withChars("a *?[]{},!\"\\:=é\n").ofMinLength(1).ofMaxLength(8);
  }
}
