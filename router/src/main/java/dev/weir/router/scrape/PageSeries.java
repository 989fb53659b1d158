package dev.weir.router.scrape;

import com.google.common.cache.CacheBuilder;
import com.google.common.cache.CacheLoader;
import com.google.common.cache.LoadingCache;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.relabel.Relabeler;
import dev.weir.router.discovery.Target;
import dev.weir.router.exposition.ExpositionParser;
import dev.weir.router.exposition.SeriesKind;
import dev.weir.router.lines.Text;
import java.util.List;

/** Steps through a page's series, with the target's labels added and its relabelling done. */
final class PageSeries {
  private static final byte[] EXPORTED = Text.of("exported_");
  private static final int MAX_RELABELERS = 64;

  /** What a line came to. */
  enum Line {
    SERIES,
    MALFORMED,
    DROPPED,
    END
  }

  /** The current line. Its labels are the finished ones. */
  final ExpositionParser parser = new ExpositionParser();

  private final StartTimes starts = new StartTimes();
  private final Labels targetLabels = new Labels();
  final SharedOrigins sharedOrigins = new SharedOrigins();
  private final ByteWriter exportedName = new ByteWriter();
  private final ByteWriter shorterName = new ByteWriter();
  private final LoadingCache<List<RelabelStep>, Relabeler> relabelers =
      CacheBuilder.newBuilder().maximumSize(MAX_RELABELERS).build(CacheLoader.from(Relabeler::new));
  private Relabeler relabeler = new Relabeler(List.of());
  private boolean honorLabels;
  private boolean honorTimestamps;
  private long startMillis;
  private long origin;
  private long sharedOrigin;

  void reset(ByteWriter page, boolean openMetrics, Target target) {
    parser.reset(page.array(), page.size(), openMetrics);
    starts.reset(page, openMetrics);
    targetLabels.clear();
    target.labels().forEach(targetLabels::put);
    relabeler = relabelers.getUnchecked(target.metricRelabelConfigs());
    honorLabels = target.honorLabels();
    honorTimestamps = target.honorTimestamps();
  }

  Line next() {
    while (parser.next()) {
      startMillis = starts.next();
      if (parser.fault() != null) {
        return Line.MALFORMED;
      } else if (parser.kind() != SeriesKind.CREATED) {
        origin = parser.labels().hash();
        sharedOrigin = sharedOrigins.of(parser.labels(), origin);
        addTargetLabels(parser.labels());
        return relabeler.apply(parser.labels()) ? Line.SERIES : Line.DROPPED;
      }
    }
    return Line.END;
  }

  long startMillis() {
    return startMillis;
  }

  /** Whether the page's time for this sample is the one to use. */
  boolean hasOwnTime() {
    return honorTimestamps && parser.timeMillis() != ExpositionParser.NO_TIME;
  }

  /** Of the labels as the page has them. Series that relabelling makes alike thus still add up. */
  long origin() {
    return origin;
  }

  long sharedOrigin() {
    return sharedOrigin;
  }

  /** The same in two pages exactly if it is the same input series. */
  long identity() {
    return Hashes.combine(origin, parser.labels().hash()) + parser.kind().ordinal();
  }

  private void addTargetLabels(Labels labels) {
    for (int i = 0; i < targetLabels.size(); i++) {
      int clash =
          labels.indexOf(
              targetLabels.bytes(), targetLabels.nameOffset(i), targetLabels.nameLength(i));
      if (clash >= 0 && !honorLabels) {
        export(labels, clash);
      }
      if (clash < 0 || !honorLabels) {
        labels.put(targetLabels, i);
      }
    }
  }

  /** Copies a label to its name after as many {@code exported_} as it takes to be new. */
  private void export(Labels labels, int index) {
    exportedName.clear();
    exportedName.put(labels.bytes(), labels.nameOffset(index), labels.nameLength(index));
    while (labels.indexOf(exportedName.array(), 0, exportedName.size()) >= 0
        || targetLabels.indexOf(exportedName.array(), 0, exportedName.size()) >= 0) {
      shorterName.clear();
      shorterName.put(exportedName.array(), 0, exportedName.size());
      exportedName.clear();
      exportedName.put(EXPORTED);
      exportedName.put(shorterName.array(), 0, shorterName.size());
    }
    labels.put(
        exportedName.array(),
        0,
        exportedName.size(),
        labels.bytes(),
        labels.valueOffset(index),
        labels.valueLength(index));
  }
}
