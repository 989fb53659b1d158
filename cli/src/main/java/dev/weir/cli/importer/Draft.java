package dev.weir.cli.importer;

import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.yaml.Value;
import dev.weir.query.internal.gateway.rewrite.Rewriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The configuration being written, and the notes that go with it. The real loader has the last
 * word: an entry that it refuses becomes a note, so the result always loads.
 */
final class Draft {
  private static final Pattern ENTRY_PATH = Pattern.compile("([a-z_.]+)\\[(\\d+)].*");

  private record Entry(Value origin, Map<String, Object> keys) {}

  private record Note(int file, int line, String text) {}

  private final List<String> fileNames;
  private final Map<String, Object> settings = new LinkedHashMap<>();
  private final Map<String, List<Entry>> lists = new LinkedHashMap<>();
  private final Set<String> ruleNames = new HashSet<>();
  private final Set<Note> notes = new LinkedHashSet<>();
  private final List<Fields> mappings = new ArrayList<>();

  Draft(List<String> fileNames) {
    this.fileNames = fileNames;
  }

  void track(Fields fields) {
    mappings.add(fields);
  }

  /** Sets a key, given as a path such as {@code statsd.timer_scale}. */
  void set(String path, Object value) {
    settings.put(path, value);
  }

  /** Appends to the list at a path. */
  void add(String path, Value origin, Map<String, Object> keys) {
    lists.computeIfAbsent(path, key -> new ArrayList<>()).add(new Entry(origin, keys));
  }

  /** Appends a rule, under a name that no other has. */
  void addRule(String name, Value origin, Map<String, Object> keys) {
    String unique = name;
    for (int n = 2; !ruleNames.add(unique); n++) {
      unique = name + "-" + n;
    }
    Map<String, Object> rule = keys("name", unique);
    rule.putAll(keys);
    add("rules", origin, rule);
  }

  /** Returns a mapping, in order and open to more, of alternating keys and values. */
  static Map<String, Object> keys(Object... keysAndValues) {
    Map<String, Object> keys = new LinkedHashMap<>();
    for (int i = 0; i < keysAndValues.length; i += 2) {
      keys.put((String) keysAndValues[i], keysAndValues[i + 1]);
    }
    return keys;
  }

  void leftOut(Value origin, String reason) {
    note(origin, "not carried over: " + reason);
  }

  void changed(Value origin, String difference) {
    note(origin, "differs: " + difference);
  }

  /** Notes a difference that holds for the whole import. */
  void changed(String difference) {
    notes.add(new Note(-1, 0, oneLine(String.join(", ", fileNames) + ": differs: " + difference)));
  }

  private void note(Value origin, String text) {
    String path = origin.path().isEmpty() ? "" : ": " + origin.path();
    String where = origin.fileName() + ":" + origin.line() + path;
    notes.add(
        new Note(
            fileNames.indexOf(origin.fileName()), origin.line(), oneLine(where + ": " + text)));
  }

  /** A line break from the peer's file must not end the comment that a note becomes. */
  private static String oneLine(String note) {
    return note.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", " ");
  }

  Peer.Imported finish(String peer) {
    mappings.forEach(Fields::noteUnread);
    for (List<ConfigProblem> problems = problems(); !problems.isEmpty(); problems = problems()) {
      withdraw(problems);
    }
    List<String> lines =
        notes.stream()
            .sorted(Comparator.comparingInt(Note::file).thenComparingInt(Note::line))
            .map(Note::text)
            .toList();
    StringBuilder yaml = new StringBuilder("# Imported from " + peer + ".\n");
    lines.forEach(line -> yaml.append("# ").append(line).append('\n'));
    return new Peer.Imported(yaml + body(), lines);
  }

  private List<ConfigProblem> problems() {
    try {
      Rewriter.check(ConfigLoader.parse(body()).query(), "");
      return List.of();
    } catch (ConfigException e) {
      return e.problems();
    }
  }

  private void withdraw(List<ConfigProblem> problems) {
    List<Entry> refused = new ArrayList<>();
    for (ConfigProblem problem : problems) {
      Matcher path = ENTRY_PATH.matcher(problem.key());
      List<Entry> list = path.matches() ? lists.get(path.group(1)) : null;
      if (list == null) {
        throw new IllegalStateException("the importer wrote a bad setting: " + problem.message());
      }
      Entry entry = list.get(Integer.parseInt(path.group(2)));
      String key = problem.key().substring(path.end(2) + 1).replaceFirst("^\\.", "");
      String fault = problem.fault().replaceFirst(" on line \\d+", "");
      leftOut(entry.origin(), "in Weir, " + (key.isEmpty() ? "it" : key) + " " + fault);
      refused.add(entry);
    }
    lists.values().forEach(list -> list.removeAll(refused));
  }

  private String body() {
    Map<String, Object> byPath = new LinkedHashMap<>(settings);
    lists.forEach(
        (path, entries) -> {
          if (!entries.isEmpty()) {
            byPath.put(path, entries.stream().map(Entry::keys).toList());
          }
        });
    return YamlWriter.write(byPath);
  }
}
