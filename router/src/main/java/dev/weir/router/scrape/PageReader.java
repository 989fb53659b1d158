package dev.weir.router.scrape;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.drop.Drops;
import dev.weir.router.discovery.Target;
import dev.weir.router.fetch.Page;
import dev.weir.router.fetch.ScrapeFailure;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import dev.weir.router.lines.Text;
import dev.weir.router.scrape.PageSeries.Line;
import org.jspecify.annotations.Nullable;

/** Turns a target's page into samples, and what was on its last page into stale markers. */
final class PageReader {
  private static final int KEEP_BYTES = 8 << 20;
  private static final byte[] EOF = Text.of("# EOF");

  /** A page's samples before and after relabelling, and those of them that are new. */
  record Counts(int scraped, int kept, int added) {
    static final Counts NONE = new Counts(0, 0, 0);
  }

  private final ScrapeWriter writer;
  private final LastPages lastPages;
  private final Drops drops;
  private final PageSeries series = new PageSeries();
  private final SeriesSet present = new SeriesSet();
  private final ByteWriter text = new ByteWriter();
  private final ByteWriter lastText = new ByteWriter();
  private @Nullable Page unpacked;

  PageReader(ScrapeWriter writer, LastPages lastPages, Drops drops) {
    this.writer = writer;
    this.lastPages = lastPages;
    this.drops = drops;
  }

  /** See {@link HiddenCounters}. */
  boolean mayHideCounters(TargetState state, Page page) {
    try {
      unpack(state.target, page);
      return state.hiddenCounters.inDoubt(text, state.startedMillis);
    } catch (ScrapeFailure reportedWhenItIsRead) {
      return false;
    }
  }

  /** Reads a page in the text format for its types alone. */
  void learnTypes(TargetState state, Page page) {
    try {
      unpack(state.target, page);
      state.hiddenCounters.learn(text);
    } catch (ScrapeFailure e) {
      state.hiddenCounters.askAgainLater(state.startedMillis);
    }
  }

  /** If it throws, it has written no sample. */
  Counts read(TargetState state, Page page) throws ScrapeFailure {
    Target target = state.target;
    long timeMillis = state.startedMillis;
    unpack(target, page);
    unpacked = null;
    state.hiddenCounters.mend(text);
    series.sharedOrigins.replicaLabels(writer.replicaLabels());
    if (page.openMetrics() && !endsInEof()) {
      throw new ScrapeFailure(Reason.MALFORMED, "the OpenMetrics page does not end in # EOF");
    }
    checkSampleLimit(target, page.openMetrics());
    int scraped = writeSamples(target, page.openMetrics(), timeMillis);
    int added = 0;
    // The kept page has the settings that its markers go by, so a change to them renews it.
    long digest = present.digest() + (target.trackTimestampsStaleness() ? 1 : 0);
    if (!lastPages.has(target.key(), digest)) {
      added = Math.max(0, present.size() - writeStaleMarkers(target.key(), timeMillis));
      lastPages.keep(target, text, page.openMetrics(), digest);
    }
    return new Counts(scraped, present.size(), added);
  }

  /** Ends every series that the target had. */
  void endAll(String key, long timeMillis) {
    present.clear();
    writeStaleMarkers(key, timeMillis);
  }

  void forget(String key) {
    lastPages.take(key);
  }

  @SuppressWarnings("ReferenceEquality") // Spares inflating one page twice.
  private void unpack(Target target, Page page) throws ScrapeFailure {
    if (page != unpacked) {
      unpacked = null;
      text.clear(KEEP_BYTES);
      page.unpack(target.request().maxBytes(), text);
      unpacked = page;
    }
  }

  private boolean endsInEof() {
    int end = text.size();
    while (end > 0 && Text.isBlank(text.array()[end - 1])) {
      end--;
    }
    return end >= EOF.length && Text.startsWith(text.array(), end - EOF.length, end, EOF);
  }

  private void checkSampleLimit(Target target, boolean openMetrics) throws ScrapeFailure {
    int limit = target.sampleLimit();
    if (limit == 0 || Text.countLines(text.array(), 0, text.size()) <= limit) {
      return;
    }
    series.reset(text, openMetrics, target);
    int count = 0;
    for (Line line = series.next(); line != Line.END; line = series.next()) {
      count += line == Line.SERIES ? 1 : 0;
    }
    if (count > limit) {
      String fault = "its " + count + " samples are over sample_limit, " + limit;
      if (drops.count(DropReason.TOO_LARGE, count)) {
        drops.example(DropReason.TOO_LARGE, target + ": " + fault);
      }
      throw new ScrapeFailure(Reason.SAMPLE_LIMIT, fault);
    }
  }

  /** Returns the samples on the page. */
  private int writeSamples(Target target, boolean openMetrics, long timeMillis)
      throws ScrapeFailure {
    series.reset(text, openMetrics, target);
    present.clear();
    int dropped = 0;
    int malformed = 0;
    for (Line line = series.next(); line != Line.END; line = series.next()) {
      if (line == Line.SERIES) {
        present.add(series.identity());
        writer.sample(series, timeMillis);
      } else if (line == Line.DROPPED) {
        dropped++;
        drop(DropReason.RELABEL, target, "dropped by metric_relabel_configs");
      } else {
        malformed++;
        drop(DropReason.MALFORMED, target, String.valueOf(series.parser.fault()));
      }
    }
    if (malformed > 0 && present.size() + dropped == 0) {
      throw new ScrapeFailure(Reason.MALFORMED, "no line of the page is a sample");
    }
    return present.size() + dropped;
  }

  /**
   * Returns how many series remain. One that brings its own timestamps gets no marker unless that
   * is asked for, as its next sample may be older.
   */
  private int writeStaleMarkers(String key, long timeMillis) {
    LastPages.Kept last = lastPages.take(key);
    if (last == null) {
      return 0;
    }
    int remaining = 0;
    boolean tracksOwnTimes = last.target().trackTimestampsStaleness();
    last.unpack(lastText);
    series.reset(lastText, last.openMetrics(), last.target());
    for (Line line = series.next(); line != Line.END; line = series.next()) {
      if (line == Line.SERIES && present.contains(series.identity())) {
        remaining++;
      } else if (line == Line.SERIES && (tracksOwnTimes || !series.hasOwnTime())) {
        writer.stale(series, timeMillis);
      }
    }
    lastText.clear(KEEP_BYTES);
    return remaining;
  }

  private void drop(DropReason reason, Target target, String fault) {
    if (drops.count(reason, 1)) {
      drops.example(reason, target + ": " + fault + ", in " + series.parser.where());
    }
  }
}
