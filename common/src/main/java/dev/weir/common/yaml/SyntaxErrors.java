package dev.weir.common.yaml;

import dev.weir.common.mistake.ConfigProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.reader.ReaderException;

/** Rewords the parser's errors, whose own text quotes the file and so could show a secret. */
final class SyntaxErrors {
  private static final Pattern TAB_INDENT = Pattern.compile("^[ -]*\t");
  private static final Pattern NO_BREAK_SPACE = Pattern.compile("[ -]*(\\w+: *)?\u00a0");
  private static final Pattern BARE_SPECIAL = Pattern.compile("[:\\-,\\[] *(\\{\\{|[*!@%`])");

  private SyntaxErrors() {}

  static List<ConfigProblem> explain(String file, String text, YAMLException error) {
    List<String> lines = text.lines().toList();
    if (error instanceof ReaderException unreadable) {
      int at = Math.max(0, text.indexOf(unreadable.getCodePoint()));
      int line = 1 + (int) text.chars().limit(at).filter(c -> c == '\n').count();
      String fault =
          "the control character U+%04X is not allowed".formatted(unreadable.getCodePoint());
      return List.of(new ConfigProblem(file, line, "", fault, "remove it"));
    }
    if (!(error instanceof MarkedYAMLException marked) || marked.getProblemMark() == null) {
      return List.of(
          new ConfigProblem(
              file, 0, "", "not valid YAML: " + error.getMessage(), "simplify the file"));
    }
    String problem = String.valueOf(marked.getProblem());
    int index = marked.getProblemMark().getLine();
    if (index >= lines.size() && marked.getContextMark() != null) {
      // An open quote or bracket is noticed at the end of the file, but is mended where it opens.
      index = marked.getContextMark().getLine();
    }
    if (problem.contains("could not find expected ':'") && marked.getContextMark() != null) {
      index = marked.getContextMark().getLine();
    }
    String line = index < lines.size() ? lines.get(index) : "";
    if (problem.contains("TAB") || TAB_INDENT.matcher(line).find()) {
      return tabs(file, lines, index);
    }
    return List.of(
        new ConfigProblem(file, index + 1, "", "not valid YAML: " + problem, fix(problem, line)));
  }

  /** Text pasted from a web page often has these, and YAML would take them for part of a word. */
  static List<ConfigProblem> falseSpaces(String file, String text) {
    List<String> lines = text.lines().toList();
    return IntStream.range(0, lines.size())
        .filter(i -> NO_BREAK_SPACE.matcher(lines.get(i)).lookingAt())
        .mapToObj(
            i -> new ConfigProblem(file, i + 1, "", "has a no-break space", "type a plain space"))
        .toList();
  }

  private static List<ConfigProblem> tabs(String file, List<String> lines, int first) {
    List<ConfigProblem> found = new ArrayList<>();
    for (int i = first; i < lines.size(); i++) {
      if (i == first || TAB_INDENT.matcher(lines.get(i)).find()) {
        found.add(new ConfigProblem(file, i + 1, "", "YAML allows no tab here", "use spaces"));
      }
    }
    return found;
  }

  private static String fix(String problem, String line) {
    if (problem.contains("escape")) {
      return "put the value in single quotes, where a backslash means itself";
    }
    if (problem.contains("could not find expected ':'")) {
      return "write \"key: value\", with a space after the colon";
    }
    if (line.contains("${") && problem.contains("got {")) {
      return "inside [...] or {...}, put a value with ${...} in quotes";
    }
    if (BARE_SPECIAL.matcher(line).find()) {
      return "put a value that starts with {{, *, !, @ or % in quotes";
    }
    if (problem.contains("mapping values")) {
      return "line this key up with its neighbours, and quote any value that holds \": \"";
    }
    return "check the indentation, quotes and brackets here and on the line above";
  }
}
