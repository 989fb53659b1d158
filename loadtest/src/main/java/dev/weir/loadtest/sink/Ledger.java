package dev.weir.loadtest.sink;

import com.google.common.base.CharMatcher;
import dev.weir.proto.remotewrite.v1.Histogram;
import dev.weir.proto.remotewrite.v1.Label;
import dev.weir.proto.remotewrite.v1.Sample;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Everything that was written, as a dashboard would add it up, and whatever a store would have
 * refused. A native histogram counts as its number of observations. Safe on any thread.
 */
public final class Ledger {
  private static final int MAX_FAULTS = 10;
  private static final CharMatcher NAME_CHARACTERS =
      CharMatcher.inRange('a', 'z')
          .or(CharMatcher.inRange('A', 'Z'))
          .or(CharMatcher.inRange('0', '9'))
          .or(CharMatcher.anyOf("_:"))
          .precomputed();

  private final int history;
  private final boolean checkLabels;
  private final Predicate<String> kept;
  private final Map<String, Map<String, StoredSeries>> byName = new HashMap<>();
  private final List<String> faults = new ArrayList<>();

  /**
   * @param history how many samples of each series to keep; an older resend counts as out of order
   * @param checkLabels whether labels must be sorted, unique, not empty and of classic names
   */
  public Ledger(int history, boolean checkLabels) {
    this(history, checkLabels, name -> true);
  }

  /** A ledger that looks only at some metrics, for runs that write more than it could hold. */
  public Ledger(int history, boolean checkLabels, Predicate<String> kept) {
    this.kept = kept;
    this.history = history;
    this.checkLabels = checkLabels;
  }

  public synchronized void append(WriteRequest request) {
    request.getTimeseriesList().forEach(this::append);
  }

  /** {@code sum(increase(...))} over all time, for the metrics whose names pass. */
  public synchronized double increase(Predicate<String> names) {
    return select(names).mapToDouble(StoredSeries::increase).sum();
  }

  public double increase(String name) {
    return increase(name::equals);
  }

  /** The sum of the newest values of the metric's series. */
  public synchronized double newest(String name) {
    return select(name::equals).mapToDouble(StoredSeries::newest).sum();
  }

  public synchronized long seriesCount(Predicate<String> names) {
    return select(names).count();
  }

  /** The labels of each of the metric's series, sorted, in the form {@code a="b",c="d"}. */
  public synchronized List<String> labels(String name) {
    return byName.getOrDefault(name, Map.of()).keySet().stream().sorted().toList();
  }

  /** The first few things that a store would have refused. */
  public synchronized List<String> faults() {
    return List.copyOf(faults);
  }

  synchronized void fault(String what) {
    if (faults.size() < MAX_FAULTS) {
      faults.add(what);
    }
  }

  private Stream<StoredSeries> select(Predicate<String> names) {
    return byName.entrySet().stream()
        .filter(metric -> names.test(metric.getKey()))
        .flatMap(metric -> metric.getValue().values().stream());
  }

  private void append(TimeSeries written) {
    String name = "";
    var text = new StringBuilder();
    for (Label label : written.getLabelsList()) {
      if (label.getName().equals("__name__")) {
        name = label.getValue();
        if (!kept.test(name)) {
          return;
        }
      } else {
        text.append(text.isEmpty() ? "" : ",");
        text.append(label.getName()).append("=\"").append(label.getValue()).append('"');
      }
    }
    String labels = text.toString();
    if (checkLabels && !(isName(name) && areValid(written.getLabelsList()))) {
      fault("labels that a store refuses: %s{%s}".formatted(name, labels));
    }
    StoredSeries series =
        byName
            .computeIfAbsent(name, unused -> new HashMap<>())
            .computeIfAbsent(labels, unused -> new StoredSeries());
    for (Sample sample : written.getSamplesList()) {
      judge(series.append(sample.getTimestamp(), sample.getValue(), history), name, labels);
    }
    for (Histogram histogram : written.getHistogramsList()) {
      if (!addsUp(histogram)) {
        fault("buckets that do not add up to the count: %s{%s}".formatted(name, labels));
      }
      judge(series.append(histogram.getTimestamp(), value(histogram), history), name, labels);
    }
  }

  private void judge(StoredSeries.Verdict verdict, String name, String labels) {
    if (verdict == StoredSeries.Verdict.CONFLICTING) {
      fault("two values at one timestamp: %s{%s}".formatted(name, labels));
    } else if (verdict == StoredSeries.Verdict.OUT_OF_ORDER) {
      fault("out of order: %s{%s}".formatted(name, labels));
    }
  }

  private static boolean areValid(List<Label> labels) {
    String previous = "";
    for (Label label : labels) {
      String name = label.getName();
      if (name.compareTo(previous) <= 0 || !isName(name) || name.contains(":")) {
        return false;
      }
      if (label.getValue().isEmpty()) {
        return false;
      }
      previous = name;
    }
    return true;
  }

  private static boolean isName(String name) {
    return !name.isEmpty()
        && !Character.isDigit(name.charAt(0))
        && NAME_CHARACTERS.matchesAllOf(name);
  }

  private static double value(Histogram histogram) {
    if (Double.doubleToRawLongBits(histogram.getSum()) == StoredSeries.STALE_BITS) {
      return histogram.getSum();
    }
    return histogram.hasCountFloat() ? histogram.getCountFloat() : histogram.getCountInt();
  }

  /** Stores hold only integer histograms to this, since floats round. */
  private static boolean addsUp(Histogram histogram) {
    return histogram.hasCountFloat()
        || Double.isNaN(histogram.getSum())
        || histogram.getCountInt()
            == histogram.getZeroCountInt()
                + observations(histogram.getPositiveDeltasList())
                + observations(histogram.getNegativeDeltasList());
  }

  private static long observations(List<Long> bucketDeltas) {
    long bucket = 0;
    long total = 0;
    for (long delta : bucketDeltas) {
      bucket += delta;
      total += bucket;
    }
    return total;
  }
}
