package dev.weir.cli.internal.examples;

import com.google.common.base.Splitter;
import dev.weir.cli.explain.Questions;
import dev.weir.cli.explain.SeriesText;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Durations;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a file of examples. A line that starts with none of the keywords is configuration, so an
 * example can be pasted from the manual. Of Markdown, only the fenced blocks are read.
 */
public final class ExampleFile {
  /** Early enough for every rule's {@code until} to lie ahead. */
  private static final long USUAL_START_MILLIS =
      Instant.parse("2024-01-01T00:00:00Z").toEpochMilli();

  private static final long LONGEST_MILLIS = 7 * 86_400_000L;
  private static final Pattern KEYWORD =
      Pattern.compile("(test|config|at|send|wait|write)(?:\\s+(.*))?");
  private static final Pattern SERIES =
      Pattern.compile(
          "([^\\s{]*+\\s*+\\{(?:\"(?:[^\"\\\\]++|\\\\.)*+\"|[^}\"]++)*+}|\\S++)\\s*+(.*)");
  private static final Set<SampleType> PLAIN =
      EnumSet.of(
          SampleType.CUMULATIVE_COUNTER,
          SampleType.DELTA_COUNTER,
          SampleType.GAUGE,
          SampleType.DELTA_GAUGE,
          SampleType.MEASUREMENT);

  private final Path file;
  private final List<Example> examples = new ArrayList<>();
  private final List<Example.Send> sends = new ArrayList<>();
  private final Map<String, List<BigDecimal>> expected = new LinkedHashMap<>();
  private final StringBuilder yaml = new StringBuilder();
  private @Nullable Config config;
  private String title = "";
  private String place = "";
  private long startMillis = USUAL_START_MILLIS;
  private long waitedMillis;
  private int yamlLines;
  private int number;

  private ExampleFile(Path file, @Nullable Config config) {
    this.file = file;
    this.config = config;
  }

  /**
   * A mistake is a {@link ConfigException} or an {@link IllegalArgumentException}.
   *
   * @param config for the examples before the file gives one
   */
  public static List<Example> parse(Path file, String text, @Nullable Config config) {
    ExampleFile reader = new ExampleFile(file, config);
    List<String> lines = text.replace("\ufeff", "").lines().toList();
    for (String line : file.toString().endsWith(".md") ? fromMarkdown(lines) : lines) {
      reader.number++;
      reader.line(line);
    }
    reader.finish();
    if (reader.examples.isEmpty()) {
      throw new IllegalArgumentException(
          file + " has no example: none of its lines starts with send");
    }
    return reader.examples;
  }

  /**
   * Keeps a line for each line. A text block counts if it sends, and a yaml block if one follows.
   */
  private static List<String> fromMarkdown(List<String> lines) {
    List<String> kept = new ArrayList<>(Collections.nCopies(lines.size(), ""));
    int yamlStart = 0;
    int yamlEnd = 0;
    for (int at = 0; at < lines.size(); at++) {
      if (lines.get(at).startsWith("#")) {
        kept.set(at, "test " + lines.get(at).replaceFirst("#+", ""));
      } else if (lines.get(at).startsWith("```")) {
        int start = at + 1;
        String language = lines.get(at).substring(3).strip();
        do {
          at++;
        } while (at < lines.size() && !lines.get(at).startsWith("```"));
        if (language.matches("ya?ml")) {
          yamlStart = start;
          yamlEnd = at;
        } else if (language.matches("(text)?")
            && lines.subList(start, at).stream().anyMatch(line -> line.startsWith("send "))) {
          IntStream.concat(IntStream.range(yamlStart, yamlEnd), IntStream.range(start, at))
              .forEach(i -> kept.set(i, lines.get(i)));
        }
      }
    }
    return kept;
  }

  private void line(String line) {
    var keyword = KEYWORD.matcher(yaml.isEmpty() ? line.strip() : line.stripTrailing());
    if (keyword.matches()) {
      useYaml();
      try {
        command(keyword.group(1), Objects.requireNonNullElse(keyword.group(2), ""));
      } catch (InvalidValueException e) {
        throw mistake("the value " + e.fault() + "; " + e.fix());
      } catch (IllegalArgumentException e) {
        throw mistake(String.valueOf(e.getMessage()));
      }
    } else if (!yaml.isEmpty() || !(line.isBlank() || line.strip().startsWith("#"))) {
      if (yaml.isEmpty() && !line.matches("\\s*(\\{|---|[\\w\"']+\\s*:).*")) {
        throw mistake(
            "a line starts with test, config, at, send, wait or write, or is configuration");
      }
      finish();
      // Blank lines keep the numbers in the configuration's messages right.
      yaml.append("\n".repeat(number - 1 - yamlLines)).append(line).append('\n');
      yamlLines = number;
    }
  }

  private void useYaml() {
    if (!yaml.isEmpty()) {
      config = ConfigLoader.parse(file.toString(), yaml.toString(), System.getenv());
      yaml.setLength(0);
      yamlLines = 0;
    }
  }

  private void command(String keyword, String rest) {
    switch (keyword) {
      case "test" -> {
        finish();
        title = rest;
      }
      case "config" -> {
        finish();
        config = ConfigLoader.load(file.resolveSibling(rest));
      }
      case "at" -> startMillis = time(rest);
      case "wait" -> {
        waitedMillis += Durations.parse(rest).toMillis();
        require(waitedMillis <= LONGEST_MILLIS, "an example may last a week at most");
      }
      default -> series(keyword.equals("send"), rest);
    }
  }

  private long time(String text) {
    require(sends.isEmpty(), "at must come before the example's first send");
    try {
      return Instant.parse(text).toEpochMilli();
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException("write the time like 2030-01-31T00:00:00Z", e);
    }
  }

  private void series(boolean sent, String text) {
    place = place.isEmpty() ? file + ":" + number + (title.isEmpty() ? "" : ": " + title) : place;
    String[] typeAndRest = sent ? text.split("\\s+", 2) : new String[] {"", text};
    var parts = SERIES.matcher(typeAndRest.length == 2 ? typeAndRest[1] : "");
    require(
        parts.matches(),
        "write it like: " + (sent ? "send gauge" : "write") + " depth{pod=\"a\"} 4");
    Map<String, String> options =
        new HashMap<>(
            Map.of(
                "tenant", "", "source", typeAndRest[0].equals("measurement") ? "statsd" : "otlp"));
    List<BigDecimal> values = new ArrayList<>();
    for (String word :
        Splitter.onPattern("\\s+")
            .omitEmptyStrings()
            .split(parts.group(2).replaceFirst("\\s#.*", ""))) {
      int equals = word.indexOf('=');
      if (equals < 0) {
        require(
            word.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,3})?"),
            "\"" + word + "\" is not a number");
        values.add(new BigDecimal(word));
      } else {
        require(
            options.replace(word.substring(0, equals), word.substring(equals + 1)) != null,
            "the options are tenant= and source=");
      }
    }
    require(!values.isEmpty(), "the series has no value");
    SeriesText parsed = SeriesText.parse(parts.group(1));
    Example.Series series =
        new Example.Series(parsed.name(), parsed.labels(), options.getOrDefault("tenant", ""));
    if (sent) {
      var question =
          Questions.of(
              parts.group(1), Map.of(), "", typeAndRest[0], options.getOrDefault("source", ""));
      require(
          PLAIN.contains(question.type()),
          "only plain numbers can be sent; send a histogram's buckets as counters");
      sends.add(
          new Example.Send(
              waitedMillis,
              series,
              question.type(),
              question.source(),
              values.stream().map(BigDecimal::doubleValue).toList()));
    } else {
      require(expected.put(series.toString(), values) == null, "this series is expected twice");
    }
  }

  private void finish() {
    if (!place.isEmpty()) {
      require(!sends.isEmpty(), place + ": nothing is sent");
      if (config == null) {
        throw new IllegalArgumentException(
            place
                + ": there is no configuration; put it above, name it with a config line, or give --config");
      }
      examples.add(
          new Example(
              place, config, startMillis, List.copyOf(sends), new LinkedHashMap<>(expected)));
      startMillis = USUAL_START_MILLIS;
    }
    place = "";
    sends.clear();
    expected.clear();
    waitedMillis = 0;
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  private IllegalArgumentException mistake(String message) {
    return new IllegalArgumentException(
        message.startsWith(file + ":") ? message : file + ":" + number + ": " + message);
  }
}
