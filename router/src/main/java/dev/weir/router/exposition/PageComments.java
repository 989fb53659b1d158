package dev.weir.router.exposition;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.lines.Text;
import java.util.Arrays;

/**
 * Finds a family's comments wherever they are on the page. Most pages keep each family together, so
 * the page is searched only once a sample turns up without a type.
 */
final class PageComments {
  private static final int MAX_FAMILIES = 1 << 16;
  private static final int MAX_NAME_BYTES = 4 << 20;
  // A comment may be huge, and be looked up for every other line.
  private static final int MAX_LINE_BYTES = 2 << 10;
  private static final String[] WORDS = {"type", "help", "unit"};
  private static final int NONE = -1;

  /** Where the first comment of each kind begins. */
  private static final class Places extends Cached {
    final int[] byWord = new int[WORDS.length];
  }

  private final ByteCache<Places> byName =
      new ByteCache<>(MAX_FAMILIES, MAX_NAME_BYTES, Places::new);
  private final Cursor line = new Cursor();
  private final ByteWriter name = new ByteWriter();
  private byte[] page = Bytes.EMPTY;
  private int pageLength;
  private boolean searched;

  void reset(byte[] newPage, int length) {
    page = newPage;
    pageLength = length;
    searched = false;
  }

  /** Gives the family the comments that cover a sample, and returns what they make of it. */
  SeriesKind kindOf(ByteWriter sample, FamilyComments family) {
    if (!searched) {
      search();
    }
    int stem = sample.size() - 1;
    while (stem > 0 && sample.array()[stem] != '_') {
      stem--;
    }
    boolean found = replay(sample, sample.size(), family) || replay(sample, stem, family);
    return found ? family.kindOf(sample) : SeriesKind.UNKNOWN;
  }

  private boolean replay(ByteWriter sample, int length, FamilyComments family) {
    Places places = byName.find(0, sample.array(), 0, length);
    if (places == null || places.byWord[0] == NONE) {
      return false;
    }
    family.clear();
    for (int from : places.byWord) {
      if (from != NONE) {
        int limit = from + Math.min(pageLength - from, MAX_LINE_BYTES);
        line.wrap(page, from, Text.find(page, from, limit, '\n'));
        line.takes('#');
        line.word();
        family.comment(line);
      }
    }
    return true;
  }

  private void search() {
    searched = true;
    byName.clear();
    for (int from = 0; from < pageLength && !byName.isFull(); ) {
      int to = Text.find(page, from, pageLength, '\n');
      line.wrap(page, from, to);
      if (line.takes('#')) {
        line.word();
        note(from);
      }
      from = to + 1;
    }
  }

  private void note(int from) {
    for (int word = 0; word < WORDS.length; word++) {
      if (line.wordIs(WORDS[word]) && line.name(true, name)) {
        Places places = byName.find(0, name);
        if (places == null) {
          places = byName.add();
          Arrays.fill(places.byWord, NONE);
        }
        places.byWord[word] = places.byWord[word] == NONE ? from : places.byWord[word];
      }
    }
  }
}
