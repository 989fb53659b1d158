package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.FIXED64;
import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Receipt;

/** Reads a {@code TimeSeries}. The versions share its data, and differ in its labels. */
abstract class TimeSeriesReader {
  static final int SAMPLE = 2 << 3 | SIZED;

  private static final int VALUE = 1 << 3 | FIXED64;
  private static final int TIME = 2 << 3 | VARINT;
  private static final int START = 3 << 3 | VARINT;
  private static final int EXEMPLAR_VALUE = 2 << 3 | FIXED64;
  private static final int EXEMPLAR_TIME = 3 << 3 | VARINT;

  final SeriesFeed feed;

  /** The start of the current series' samples that have none of their own; 0 for none. */
  long seriesStartMillis;

  private final Ingest ingest;
  private final int histogramTag;
  private final int exemplarTag;
  private final Wire series = new Wire("series");
  private final Wire others = new Wire("series");
  private final Wire item = new Wire("sample");
  private final Wire exemplar = new Wire("exemplar");
  private final HistogramReader histogram;

  // Where the current series' samples, histograms and exemplars are; -1 where it has none.
  private int firstDataAt;
  private int lastPointAt;
  private int firstExemplarAt;

  private long samples;
  private long histograms;
  private long exemplars;
  private long rejected;
  private long newestExemplarMillis;

  TimeSeriesReader(Ingest ingest, SeriesFeed feed, int histogramTag, int exemplarTag) {
    this.ingest = ingest;
    this.feed = feed;
    this.histogramTag = histogramTag;
    this.exemplarTag = exemplarTag;
    histogram = new HistogramReader(feed);
  }

  /** Gives the feed the series' labels and metadata, and {@link #note}s every other field. */
  abstract void describe(Wire in);

  /**
   * Starts a series of one sample the short way, and moves past that sample's tag. Where that
   * cannot be done, it returns false and has moved nowhere.
   */
  boolean startLikeLast(Wire in) {
    return false;
  }

  /** Takes the exemplar's field, whose tag was just read, if it holds labels; else skips it. */
  abstract void exemplarLabels(int tag, Wire in, Attributes into);

  void share(Wire request) {
    series.share(request);
    others.share(request);
    item.share(request);
    exemplar.share(request);
    histogram.share(request);
  }

  final void begin() {
    samples = 0;
    histograms = 0;
    exemplars = 0;
    rejected = 0;
    histogram.begin();
  }

  /** Reads the series whose tag {@code request} has just read. */
  final void read(Wire request) {
    series.enter(request);
    if (startLikeLast(series)) {
      readPoint(true, 0);
    } else {
      readInFull();
    }
  }

  private void readInFull() {
    firstDataAt = -1;
    lastPointAt = -1;
    firstExemplarAt = -1;
    seriesStartMillis = 0;
    feed.start();
    describe(series);
    if (lastPointAt >= 0) {
      readPoints();
    } else if (firstExemplarAt >= 0) {
      exemplars += readExemplars();
      feed.exemplarsAlone(newestExemplarMillis);
    } else {
      // Even a series without data has to pay for the labels that it made us read.
      feed.name();
    }
  }

  final WriteReceipt receipt(Receipt routed) {
    return new WriteReceipt(samples, histograms, exemplars, rejected, routed.message());
  }

  /** Skips the field that begins {@code at}, and remembers it if it is data. */
  final void note(int tag, int at, Wire in) {
    if (tag == SAMPLE || tag == histogramTag) {
      firstDataAt = firstDataAt < 0 ? at : firstDataAt;
      lastPointAt = at;
      in.sized();
    } else {
      firstExemplarAt = tag == exemplarTag && firstExemplarAt < 0 ? at : firstExemplarAt;
      in.skip(tag);
    }
  }

  private void readPoints() {
    series.range(firstDataAt, series.limit());
    while (series.position() <= lastPointAt) {
      // The exemplars ride with the newest sample.
      boolean carries = firstExemplarAt >= 0 && series.position() == lastPointAt;
      int riding = carries ? readExemplars() : 0;
      int tag = series.tag();
      if (tag == SAMPLE || tag == histogramTag) {
        readPoint(tag == SAMPLE, riding);
      } else {
        series.skip(tag);
      }
    }
  }

  private void readPoint(boolean isSample, int riding) {
    long rejectedBefore = ingest.rejectedPoints();
    if (isSample) {
      readSample();
    } else {
      histogram.read(series, seriesStartMillis);
    }
    if (ingest.rejectedPoints() != rejectedBefore) {
      rejected++;
    } else {
      samples += isSample ? 1 : 0;
      histograms += isSample ? 0 : 1;
      exemplars += riding;
    }
  }

  private void readSample() {
    double value = 0;
    long timeMillis = 0;
    long startMillis = seriesStartMillis;
    for (item.enter(series); item.hasMore(); ) {
      int tag = item.tag();
      switch (tag) {
        case VALUE -> value = item.float64();
        case TIME -> timeMillis = item.wideVarint();
        case START -> startMillis = item.wideVarint();
        default -> item.skip(tag);
      }
    }
    feed.sample(value, timeMillis, startMillis);
  }

  /** Returns how many there were. */
  private int readExemplars() {
    int count = 0;
    newestExemplarMillis = 0;
    for (others.range(firstExemplarAt, series.limit()); others.hasMore(); ) {
      int tag = others.tag();
      if (tag == exemplarTag) {
        readExemplar();
        count++;
      } else {
        others.skip(tag);
      }
    }
    return count;
  }

  private void readExemplar() {
    Attributes labels = feed.exemplarLabels();
    double value = 0;
    long timeMillis = 0;
    for (exemplar.enter(others); exemplar.hasMore(); ) {
      int tag = exemplar.tag();
      switch (tag) {
        case EXEMPLAR_VALUE -> value = exemplar.float64();
        case EXEMPLAR_TIME -> timeMillis = exemplar.varint();
        default -> exemplarLabels(tag, exemplar, labels);
      }
    }
    newestExemplarMillis = Math.max(newestExemplarMillis, timeMillis);
    feed.exemplar(value, timeMillis);
  }
}
