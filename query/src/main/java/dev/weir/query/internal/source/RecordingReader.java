package dev.weir.query.internal.source;

import com.google.common.primitives.Longs;
import dev.weir.query.internal.source.FoundQuery.Kind;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Reads what a gateway has recorded. */
final class RecordingReader {
  private static final String QUERIES = "gateway_queries";

  private RecordingReader() {}

  static boolean accepts(Node node) {
    return node.has(QUERIES);
  }

  static void read(String file, Node recording, Collector out) {
    if (number(recording, "version") != 1) {
      out.unread(file, "it is the record of a later Weir's gateway", "");
      return;
    }
    List<FoundQuery> found = new ArrayList<>();
    for (Node query : recording.get(QUERIES).items()) {
      for (Node text : query.get("reads").items()) {
        found.add(
            new FoundQuery(
                text.text(), kindOf(query), file, 0, ownerOf(query), "", Set.of(), Variables.NONE));
      }
    }
    // The record's own order changes with every query that is asked.
    found.stream()
        .distinct()
        .sorted(Comparator.comparing(FoundQuery::owner).thenComparing(FoundQuery::text))
        .forEach(out::add);
    long forgotten = number(recording, "forgotten");
    out.note(
        "%3$s: the gateway has been watching for %1$s, since %2$s. It knows no query that is asked less often%4$s."
            .formatted(
                roughly(number(recording, "watched_seconds")),
                Instant.ofEpochSecond(number(recording, "watching_since"))
                    .atOffset(ZoneOffset.UTC)
                    .toLocalDate(),
                file,
                forgotten == 0
                    ? ""
                    : ", and has had no room for some; raise query.recorded_queries"));
  }

  private static Kind kindOf(Node query) {
    if (query.get("listing").text().equals("true")) {
      return Kind.VARIABLE;
    } else if (query.get("alert").text().equals("true")) {
      return Kind.ALERT;
    }
    return query.get("dashboard").text().isEmpty() ? Kind.OTHER : Kind.PANEL;
  }

  private static String ownerOf(Node query) {
    StringBuilder owner = new StringBuilder("recorded " + kindOf(query).noun());
    for (String key : List.of("tenant", "dashboard", "panel")) {
      String value = query.get(key).text();
      owner.append(value.isEmpty() ? "" : ", " + key + " " + value);
    }
    return owner.toString();
  }

  private static String roughly(long seconds) {
    if (seconds >= 2 * 86_400) {
      return seconds / 86_400 + " days";
    } else if (seconds >= 2 * 3600) {
      return seconds / 3600 + " hours";
    }
    return seconds >= 120 ? seconds / 60 + " minutes" : "under 2 minutes";
  }

  private static long number(Node node, String key) {
    long value = Objects.requireNonNullElse(Longs.tryParse(node.get(key).text()), 0L);
    return Math.max(0, Math.min(value, 1L << 40));
  }
}
