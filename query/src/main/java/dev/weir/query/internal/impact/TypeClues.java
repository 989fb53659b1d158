package dev.weir.query.internal.impact;

import dev.weir.common.frame.SampleType;
import dev.weir.query.internal.read.Read;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** What metrics' names, and the ways in which queries use them, say of their types. */
public final class TypeClues {
  private final Set<String> rated = new HashSet<>();
  private final Set<String> histograms = new HashSet<>();
  private final Set<String> withQuantiles = new HashSet<>();
  private final Set<String> families = new HashSet<>();

  public TypeClues(Collection<Read> reads) {
    for (Read read : reads) {
      for (String name : read.names().orElse(List.of())) {
        if (read.isRate()) {
          (read.demand().histogram() ? histograms : rated).add(name);
          Traffic.familyOf(name).ifPresent(families::add);
        }
        if (read.labels().named().contains("quantile")) {
          withQuantiles.add(name);
        }
      }
    }
  }

  /** Whether Weir takes a series of this name for a counter, when no sender says what it is. */
  public static boolean namesCounter(String name) {
    return name.endsWith("_total") || Traffic.familyOf(name).isPresent();
  }

  /** The types with which a metric of this very name may arrive. */
  List<SampleType> typesOf(String name, Read read) {
    if (namesCounter(name)) {
      return List.of(SampleType.CUMULATIVE_COUNTER, SampleType.DELTA_COUNTER);
    } else if (read.demand().histogram() || histograms.contains(name)) {
      return List.of(SampleType.CUMULATIVE_EXPONENTIAL, SampleType.DELTA_EXPONENTIAL);
    }
    return rated.contains(name)
        ? List.of(SampleType.GAUGE, SampleType.CUMULATIVE_COUNTER)
        : List.of(SampleType.GAUGE);
  }

  boolean isRated(String name) {
    return rated.contains(name);
  }

  /** Whether the plain numbers under this name seem to be a summary's quantiles. */
  public boolean isSummary(String name) {
    return withQuantiles.contains(name) || families.contains(name);
  }
}
