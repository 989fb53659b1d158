package dev.weir.query.internal.source;

import dev.weir.query.internal.promql.PromQl;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Finds the distinct queries in Prometheus's query log and in the log of Mimir's query-frontend.
 */
final class LogReader {
  private static final int MAX_QUERIES = 200_000;
  private static final int MAX_LINE_CHARS = 2 * PromQl.MAX_LENGTH;
  private static final List<String> MIMIR_KEYS = List.of("param_query", "param_match[]");
  private static final Pattern LOGFMT =
      Pattern.compile("([^\\s=\"]++)(?:=(\"(?:[^\"\\\\]++|\\\\.)*+\"?|\\S*+))?");
  private static final Pattern LOGGED_QUERY =
      Pattern.compile(
          "\\bparam_(?:query|match\\[])(?:=|\":)|\"params\": ?\\{[^\\n]{0,200}\"query\"");

  private final String file;
  private final Collector out;
  private final Set<String> seen = new HashSet<>();
  private int number;
  private int firstBroken;

  LogReader(String file, Collector out) {
    this.file = file;
    this.out = out;
  }

  static boolean holdsQuery(String text) {
    return LOGGED_QUERY.matcher(text).find();
  }

  /** Returns whether there was any query. */
  boolean read(BufferedReader in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = 0; c >= 0 && seen.size() < MAX_QUERIES; ) {
      c = in.read();
      if (c >= 0 && c != '\n') {
        if (line.length() < MAX_LINE_CHARS) {
          line.append((char) c);
        }
        continue;
      }
      number++;
      try {
        line(line.toString());
      } catch (IOException e) {
        firstBroken = firstBroken == 0 ? number : firstBroken;
      }
      line.setLength(0);
    }
    if (seen.size() >= MAX_QUERIES) {
      out.unread(
          file + ":" + number,
          "the rest is left out, after " + MAX_QUERIES + " distinct queries",
          "");
    }
    if (firstBroken > 0) {
      out.unread(file + ":" + firstBroken, "a line with a query is broken or cut short", "");
    }
    return !seen.isEmpty();
  }

  private void line(String line) throws IOException {
    int brace = line.indexOf("{\"");
    if (brace >= 0
        && !line.substring(0, brace).contains("=")
        && (line.contains("param") || line.contains("query"))) {
      for (Node entry : Documents.parseJson(line.substring(brace), number)) {
        add(entry.get("params", "query").text());
        MIMIR_KEYS.forEach(key -> add(entry.get(key).text()));
        // Docker wraps each line of a container's log.
        if (entry.get("log").isScalar()) {
          line(entry.get("log").text());
        }
      }
    } else if (line.contains("param_")) {
      for (var pair = LOGFMT.matcher(line); pair.find(); ) {
        String value = pair.group(2);
        if (value != null && MIMIR_KEYS.contains(pair.group(1))) {
          add(value.startsWith("\"") ? Documents.parseJson(value, number).get(0).text() : value);
        }
      }
    }
  }

  private void add(String query) {
    if (!query.isBlank() && seen.add(query)) {
      out.add(FoundQuery.plain(query, file, number, "logged query"));
    }
  }
}
