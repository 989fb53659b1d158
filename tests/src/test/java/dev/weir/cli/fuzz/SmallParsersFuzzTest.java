package dev.weir.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.explain.SeriesText;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.NameTemplate;
import org.junit.jupiter.api.Test;

/** What users type: globs, matches, name templates and the series given to {@code explain}. */
public class SmallParsersFuzzTest {
  @Test
  void anyTextIsUnderstoodOrExplained() throws Exception {
    Jazzer.fuzz(
        getClass(),
        "!a*[!b-d]?{e,f{g,*}}\\*",
        "__name__:http_* service:{cart,pay} env:!test __metric_type__:gauge a:\"b c\"",
        "{{ .MetricName }}:by_service",
        "up{a=\"b\\n\",c='d',e=f} 1 2");
  }

  public static void fuzzerTestOneInput(byte[] bytes) {
    String text = new String(bytes, UTF_8);
    if (!text.isEmpty()) {
      Glob literal = Glob.parse(Glob.escape(text));
      assertThat(literal.matches(text)).isTrue();
      assertThat(literal.matches(text + "x")).isFalse();
    }
    orExplained(() -> glob(text));
    orExplained(() -> assertThat(Match.parse(text).labelNames()).doesNotContain(""));
    orExplained(() -> template(text));
    series(text);
  }

  private static void glob(String text) {
    boolean matches = Glob.parse(text).matches(text);
    if (!text.startsWith("!")) {
      assertThat(Glob.parse("!" + text).matches(text)).isNotEqualTo(matches);
    }
  }

  private static void template(String text) {
    NameTemplate template = NameTemplate.parse(text);
    assertThat(template.render("m")).matches("[a-zA-Z_:][\\w:]*");
    assertThat(NameTemplate.parse(template.toString())).isEqualTo(template);
  }

  private static void series(String text) {
    try {
      assertThat(SeriesText.parse(text).name()).isNotEmpty();
    } catch (IllegalArgumentException refused) {
      assertThat(refused).hasMessageStartingWith("the series ");
    }
  }

  private static void orExplained(Runnable parse) {
    try {
      parse.run();
    } catch (InvalidValueException refused) {
      assertThat(refused.getMessage()).isNotBlank();
    }
  }
}
