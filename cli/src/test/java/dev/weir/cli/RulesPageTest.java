package dev.weir.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class RulesPageTest {
  private static final Pattern EXAMPLE =
      Pattern.compile("```yaml\n([^`]*)```\n```text\n([^`]*)```");

  @TestFactory
  Stream<DynamicTest> everyExampleWritesWhatThePageSays() throws IOException {
    String page = Files.readString(Path.of(System.getProperty("weir.root"), "docs", "rules.md"));
    List<MatchResult> examples = EXAMPLE.matcher(page).results().toList();

    assertThat(examples)
        .as("examples with their samples")
        .isNotEmpty()
        .hasSize(page.split("```yaml").length - 1);
    return examples.stream()
        .map(
            example ->
                dynamicTest(
                    headingBefore(page, example.start()),
                    () -> RuleRig.check(example.group(1), example.group(2))));
  }

  private static String headingBefore(String page, int position) {
    int start = page.lastIndexOf("\n#", position) + 1;
    return page.substring(start, page.indexOf('\n', start));
  }
}
