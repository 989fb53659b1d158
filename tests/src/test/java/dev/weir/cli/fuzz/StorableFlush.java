package dev.weir.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Utf8;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.labels.Labels;
import java.util.regex.Pattern;

/** Fails on a series that remote write 1.0 does not allow. */
final class StorableFlush implements Flush, SeriesWriter {
  private static final Pattern LABEL_NAME = Pattern.compile("[a-zA-Z_]\\w*");
  private static final Pattern METRIC_NAME = Pattern.compile("[a-zA-Z_:][\\w:]*");

  private final Labels labels = new Labels();

  @Override
  public SeriesWriter writer() {
    return this;
  }

  @Override
  public void series(SeriesInfo info, byte[] encoded, int offset, int length, long startMillis) {
    labels.clear();
    labels.putEncoded(encoded, offset, length);
    byte[] bytes = labels.bytes();
    String metric = "";
    for (int i = 0; i < labels.size(); i++) {
      String name = new String(bytes, labels.nameOffset(i), labels.nameLength(i), UTF_8);
      assertThat(name).matches(LABEL_NAME);
      assertThat(Utf8.isWellFormed(bytes, labels.valueOffset(i), labels.valueLength(i))).isTrue();
      if (name.equals(Labels.NAME)) {
        metric = new String(bytes, labels.valueOffset(i), labels.valueLength(i), UTF_8);
      }
    }
    assertThat(metric).matches(METRIC_NAME);
  }

  @Override
  public void histogram(long timeMillis, HistogramPoint point) {
    assertThat(point.scale).as("the schema of %s", labels).isBetween(-4, 8);
    assertThat(point.count).as("the count of %s", labels).isNotNegative();
  }

  @Override
  public void sample(long timeMillis, double value) {}

  @Override
  public void stale(long timeMillis, boolean histogram) {}

  @Override
  public void exemplar(long timeMillis, double value, byte[] encoded, int offset, int length) {}

  @Override
  public void commit() {}
}
