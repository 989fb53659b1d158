package dev.weir.query.internal.source;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Gathers what the readers find. */
final class Collector {
  // About what a query takes once it is parsed.
  private static final int QUERY_BYTES = 1000;
  private static final int BYTES_PER_CHAR = 8;

  private final List<FoundQuery> queries = new ArrayList<>();
  private final List<Found.Unread> unread = new ArrayList<>();
  private final Map<String, String> libraryPanelsUsed = new LinkedHashMap<>();
  private final Set<String> libraryPanelsSeen = new HashSet<>();
  private long bytesLeft = Runtime.getRuntime().maxMemory() / 8;
  private final List<String> notes = new ArrayList<>();
  private int skipped;

  void add(FoundQuery query) {
    if (query.text().isBlank() || bytesLeft < 0) {
      return;
    }
    queries.add(query);
    bytesLeft -= QUERY_BYTES + (long) BYTES_PER_CHAR * query.text().length();
    if (bytesLeft < 0) {
      unread(
          query.file() + ":" + query.line(),
          "the queries from here on do not fit in an eighth of the heap",
          "");
    }
  }

  void note(String sentence) {
    notes.add(sentence);
  }

  void skip() {
    skipped++;
  }

  void unread(String source, String problem, String text) {
    unread.add(new Found.Unread(source, problem, Templates.words(text)));
  }

  void usesLibraryPanel(String uid, String where) {
    libraryPanelsUsed.putIfAbsent(uid, where);
  }

  void hasLibraryPanel(String uid) {
    libraryPanelsSeen.add(uid);
  }

  Found found() {
    List<Found.Unread> all = new ArrayList<>(unread);
    libraryPanelsUsed.forEach(
        (uid, where) -> {
          if (!libraryPanelsSeen.contains(uid)) {
            all.add(
                new Found.Unread(
                    where,
                    "the library panel " + uid + " is in none of the files; export it, too",
                    Set.of()));
          }
        });
    return new Found(List.copyOf(queries), all, skipped, List.copyOf(notes));
  }
}
