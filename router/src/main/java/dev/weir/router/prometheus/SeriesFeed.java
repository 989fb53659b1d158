package dev.weir.router.prometheus;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.Metric;
import dev.weir.router.route.RequestTooLargeException;
import org.jspecify.annotations.Nullable;

/**
 * Turns sets of labels into an {@link Ingest}'s senders, metrics and points. For one thread. A
 * series' type is what its metadata says, or its {@code __type__} label, or what the cluster has
 * learned of its name, or else what the name suggests.
 *
 * <pre>{@code
 * ingest.begin(writer, ring, tenant);
 * feed.begin(false);
 * feed.start();                      // for each series
 * feed.label(...);                   // for each label, __name__ included, in any order
 * feed.family(FamilyType.COUNTER);   // optional, as are help and unit
 * feed.sample(3, nowMillis, 0);
 * feed.end();
 * ingest.finish();
 * }</pre>
 */
public final class SeriesFeed {
  private static final long STALE_BITS = 0x7ff0000000000002L;
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final long LATEST_MILLIS = Long.MAX_VALUE / NANOS_PER_MILLI;
  private static final String BAD_TIME = "its timestamp is not between 1970 and 2262";
  // Symbols let a small request spell out any amount of text, which would hold the thread.
  private static final long MAX_LABEL_BYTES = 4L << 30;

  private final Ingest ingest;
  private final Source source;
  private final SeriesLabels labels = new SeriesLabels();
  private final FamilyMetadata family = new FamilyMetadata();
  private final Metric metric = new Metric();
  private final FamilyMemory memory;
  private boolean senderNamed;
  private boolean metricNamed;
  private boolean labelsEnded;
  private long labelBytes;
  private long senderOrigin;
  private long seriesOrigin;
  private long sharedOrigin;
  private @Nullable SampleType selectedAs;
  // The types of the family and of its plain numbers, and the stated type that they follow from.
  private FamilyType familyType = FamilyType.UNKNOWN;
  private SampleType numberType = SampleType.GAUGE;
  private @Nullable FamilyType typedBy;

  public SeriesFeed(Ingest ingest, Source source) {
    this.ingest = ingest;
    this.source = source;
    memory = new FamilyMemory(ingest.types());
  }

  public static boolean isStale(double value) {
    return Double.doubleToRawLongBits(value) == STALE_BITS;
  }

  /**
   * Starts a request.
   *
   * @param escapeNames whether names may be any UTF-8, and get underscores for what a store refuses
   */
  public void begin(boolean escapeNames) {
    labels.escapes = escapeNames;
    senderNamed = false;
    typedBy = null;
    labelBytes = 0;
  }

  /** Lets go of the arrays that the request lent. */
  public void end() {
    family.help.set(Bytes.EMPTY, 0, 0);
    family.unit.set(Bytes.EMPTY, 0, 0);
  }

  /** Starts a series. */
  public void start() {
    labels.start();
    family.clear();
    labelsEnded = false;
    selectedAs = null;
  }

  /**
   * Tells the sender and the series apart from others with the same labels, until it is called
   * again. Call it before the series' first sample.
   */
  public void origin(long ofSender, long ofSeries) {
    origin(ofSender, ofSeries, ofSeries);
  }

  /** As above; {@code shared} is equal for the parts of one histogram, and for replicas. */
  public void origin(long ofSender, long ofSeries, long shared) {
    sharedOrigin = shared;
    senderNamed &= ofSender == senderOrigin;
    metricNamed &= ofSeries == seriesOrigin;
    senderOrigin = ofSender;
    seriesOrigin = ofSeries;
  }

  /**
   * Returns whether the label names the metric or the sender. The labels up to the last such one
   * are the series' <i>head</i>, and the others its <i>tail</i>.
   */
  public boolean label(byte[] bytes, int nameAt, int nameLength, int valueAt, int valueLength) {
    return labels.add(bytes, nameAt, nameLength, valueAt, valueLength);
  }

  /**
   * Starts a series that has the head and the metadata of the one before, without reading its
   * labels. That works if its point has been seen before. Its {@link #sample} must follow.
   *
   * @param bytes hold its tail, as whole {@code Label} fields of remote write 1.0
   * @return false if the series has to be {@link #start}ed and spelled out after all
   */
  public boolean startWithTail(byte[] bytes, int offset, int length) {
    if (selectedAs != numberType || !senderNamed || labels.hasTyping() || labels.fault != null) {
      return false;
    }
    return labels.replaceTail(bytes, offset, length)
        && ingest.knownPoint(labels.key.array(), 0, labels.key.size());
  }

  public void labels(Labels all) {
    for (int i = 0; i < all.size(); i++) {
      label(
          all.bytes(),
          all.nameOffset(i),
          all.nameLength(i),
          all.valueOffset(i),
          all.valueLength(i));
    }
  }

  /** The series' name, once it has all its labels. */
  public ByteWriter name() {
    endLabels();
    return labels.name.value;
  }

  public void family(FamilyType type) {
    family.type = type;
  }

  /** The type of the series' family, once it has all its labels. */
  public FamilyType family() {
    var unused = numberType();
    return familyType;
  }

  /** The bytes must stay as they are until the series' last sample. */
  public void help(byte[] bytes, int offset, int length) {
    family.help.set(bytes, offset, length);
  }

  /** The bytes must stay as they are until the series' last sample. */
  public void unit(byte[] bytes, int offset, int length) {
    family.unit.set(bytes, offset, length);
  }

  /** Every sample of the series is to be rejected, for this fault. */
  public void refuse(String fault) {
    labels.fault = fault;
  }

  /** Rejects one sample of the series. */
  public void reject(String fault) {
    if (select(numberType())) {
      ingest.reject(fault);
    } else {
      rejectForLabels();
    }
  }

  /** A number, or a stale marker. A start of 0 means none. */
  public void sample(double value, long timeMillis, long startMillis) {
    SampleType type = numberType();
    if (!prepare(type, timeMillis, startMillis)) {
      return;
    }
    if (isStale(value)) {
      ingest.stale();
    } else {
      ingest.number(value);
    }
  }

  public void stale(long timeMillis) {
    if (prepare(numberType(), timeMillis, 0)) {
      ingest.stale();
    }
  }

  /** A native histogram, whose sum may be a stale marker. */
  public void histogram(SampleType type, HistogramPoint point, long timeMillis, long startMillis) {
    if (!prepare(type, timeMillis, startMillis)) {
      return;
    }
    if (isStale(point.sum)) {
      ingest.stale();
    } else {
      ingest.histogram(point);
    }
  }

  /** A gauge named like the series plus a suffix, with an {@code le} unless that is empty. */
  public void gaugePart(byte[] suffix, byte[] le, double value, long timeMillis) {
    endLabels();
    int keyBytes = labels.key.size();
    byte[] label = new byte[2 + le.length];
    label[0] = 'l';
    label[1] = 'e';
    System.arraycopy(le, 0, label, 2, le.length);
    labels.add(label, 0, 2, 2, le.length);
    nameSender();
    nameMetric(SampleType.GAUGE, suffix);
    selectPoint();
    selectedAs = SampleType.GAUGE;
    if (prepare(SampleType.GAUGE, timeMillis, 0)) {
      if (isStale(value)) {
        ingest.stale();
      } else {
        ingest.number(value);
      }
    }
    labels.key.truncate(keyBytes);
    metricNamed = false;
    selectedAs = null;
  }

  /** An empty list for the next exemplar's labels. */
  public Attributes exemplarLabels() {
    return ingest.exemplarAttributes();
  }

  /** An exemplar of the series' next sample. A time of 0 means that sample's. */
  public void exemplar(double value, long timeMillis) {
    ingest.exemplar(value, isValid(timeMillis) ? timeMillis * NANOS_PER_MILLI : 0);
  }

  /**
   * Sends the waiting exemplars of a series that has no sample, which is how Prometheus sends all
   * of them. Gauges have none, so what looks like one is a native histogram.
   */
  public void exemplarsAlone(long timeMillis) {
    SampleType type =
        numberType() == SampleType.GAUGE ? SampleType.CUMULATIVE_EXPONENTIAL : numberType();
    boolean usable = select(type) && isValid(timeMillis);
    ingest.exemplarsAlone(usable ? timeMillis * NANOS_PER_MILLI : 0);
  }

  private boolean isQuantile(SampleType type) {
    return labels.hasQuantile
        && type == SampleType.GAUGE
        && (familyType == FamilyType.SUMMARY || familyType == FamilyType.UNKNOWN);
  }

  /** Returns false if the sample has been rejected. */
  private boolean prepare(SampleType type, long timeMillis, long startMillis) {
    if (!select(type)) {
      rejectForLabels();
      return false;
    }
    if (!isValid(timeMillis)) {
      ingest.reject(BAD_TIME);
      return false;
    }
    boolean started = type != SampleType.GAUGE && isValid(startMillis);
    ingest.times(started ? startMillis * NANOS_PER_MILLI : 0, timeMillis * NANOS_PER_MILLI);
    return true;
  }

  private void rejectForLabels() {
    // Naming the metric again keeps the series before this one out of the example.
    nameMetric(metric.type, Bytes.EMPTY);
    ingest.reject(String.valueOf(labels.fault));
  }

  private SampleType numberType() {
    endLabels();
    if (family.type == FamilyType.UNKNOWN) {
      family.type = labels.type;
    }
    if (typedBy != family.type) {
      typedBy = family.type;
      familyType = memory.select(labels.name.value, family);
      numberType = familyType.typeOf(labels.name.value);
      metricNamed = false;
    }
    return familyType == FamilyType.SUMMARY && labels.hasQuantile ? SampleType.GAUGE : numberType;
  }

  private void endLabels() {
    if (labelsEnded) {
      return;
    }
    labelsEnded = true;
    labels.end();
    charge(labels.key.size() + labels.name.value.size());
    charge(labels.job.value.size() + labels.instance.value.size());
    if (labels.name.takeChange()) {
      metricNamed = false;
      typedBy = null;
    }
    senderNamed &= !labels.job.takeChange();
    senderNamed &= !labels.instance.takeChange();
  }

  /** Returns false if the labels are at fault. */
  private boolean select(SampleType type) {
    if (selectedAs != type) {
      endLabels();
      nameSender();
      if (!metricNamed || metric.type != type || metric.quantiles != isQuantile(type)) {
        nameMetric(type, Bytes.EMPTY);
      }
      selectPoint();
      selectedAs = type;
    }
    return labels.fault == null;
  }

  private void nameSender() {
    if (senderNamed) {
      return;
    }
    if (labels.hasSender() || senderOrigin != 0) {
      Attributes attributes = ingest.senderAttributes();
      labels.describeSender(attributes);
      attributes.distinguish(senderOrigin);
      ingest.sender();
    } else {
      ingest.noSender();
    }
    senderNamed = true;
    metricNamed = false;
  }

  private void nameMetric(SampleType type, byte[] suffix) {
    charge(labels.key.size() + labels.name.value.size());
    metric.reset(type, source);
    family.describe(labels.name.value, labels.escapes, metric);
    memory.describe(metric);
    metric.quantiles = isQuantile(type);
    metric.guessed &= type == numberType && suffix.length == 0;
    if (metric.name.size() > 0) {
      metric.name.put(suffix);
    }
    metric.origin += seriesOrigin;
    metric.ownOrigin += seriesOrigin - sharedOrigin;
    ingest.metric(metric);
    metricNamed = true;
  }

  private void selectPoint() {
    if (labels.fault != null || ingest.knownPoint(labels.key.array(), 0, labels.key.size())) {
      return;
    }
    if (labels.describePoint(ingest.pointAttributes())) {
      ingest.point();
    } else {
      labels.fault = SeriesLabels.REPEATED;
    }
  }

  private void charge(int bytes) {
    labelBytes += bytes;
    if (labelBytes > MAX_LABEL_BYTES) {
      throw new RequestTooLargeException();
    }
  }

  private static boolean isValid(long millis) {
    return millis > 0 && millis <= LATEST_MILLIS;
  }
}
