package dev.weir.common.limits;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * How many outputs a cluster may have. An aggregator logs these, since they decide its state.
 *
 * @param perMetric for each tenant and name
 * @param keptLabels the labels that an overflow series keeps, beside its name and {@code le}
 * @param memoryBytes the most that one aggregator's series may take
 */
public record SeriesLimits(
    long perMetric,
    long perTenant,
    List<Special> overrides,
    List<String> keptLabels,
    long memoryBytes) {
  public static final long UNLIMITED = 1L << 50;

  public static final SeriesLimits NONE =
      new SeriesLimits(UNLIMITED, UNLIMITED, List.of(), List.of(), UNLIMITED);

  /** The label, with the value {@code true}, of the series that takes what is past a limit. */
  public static final String OVERFLOW_LABEL = "weir_overflow";

  /**
   * Another limit for a metric, or for a whole tenant where {@code metric} is empty.
   *
   * @param tenant empty for the metric in every tenant
   */
  public record Special(String tenant, String metric, long maxSeries) {}

  /** An override that names the tenant beats one that does not. */
  public long ofMetric(String tenant, String metric) {
    return find(tenant, metric, find("", metric, perMetric));
  }

  public long ofTenant(String tenant) {
    return find(tenant, "", perTenant);
  }

  public void write(ByteWriter out) {
    out.putVarint(perMetric);
    out.putVarint(perTenant);
    out.putVarint(overrides.size());
    for (Special override : overrides) {
      out.putString(override.tenant());
      out.putString(override.metric());
      out.putVarint(override.maxSeries());
    }
    out.putVarint(keptLabels.size());
    keptLabels.forEach(out::putString);
    out.putVarint(memoryBytes);
  }

  public static SeriesLimits read(ByteReader in) {
    long perMetric = in.getVarint();
    long perTenant = in.getVarint();
    List<Special> overrides = new ArrayList<>();
    for (int left = in.getLength(); left > 0; left--) {
      overrides.add(new Special(in.getString(), in.getString(), in.getVarint()));
    }
    List<String> keptLabels = new ArrayList<>();
    for (int left = in.getLength(); left > 0; left--) {
      keptLabels.add(in.getString());
    }
    return new SeriesLimits(perMetric, perTenant, overrides, keptLabels, in.getVarint());
  }

  private long find(String tenant, String metric, long otherwise) {
    for (Special override : overrides) {
      if (override.tenant().equals(tenant) && override.metric().equals(metric)) {
        return override.maxSeries();
      }
    }
    return otherwise;
  }
}
