package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.rollup.PartLabels;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.OutputHashes;
import dev.weir.common.labels.Labels;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds outputs that differ and yet would write one series, such as a counter {@code x_count} and a
 * histogram {@code x}. They have one placement hash, so they are always in one table.
 */
final class NameClashes {
  private final OutputTable table;
  private final PartLabels parts = new PartLabels();
  private final PartLabels otherParts = new PartLabels();
  private final Labels decoded = new Labels();
  private final OutputHashes hashes = new OutputHashes();

  NameClashes(OutputTable table) {
    this.table = table;
  }

  /** A hash that all outputs it could clash with share, if it is named like a part; else 0. */
  int kinHash(Output output, double bound) {
    byte[] labels = output.labels();
    boolean part =
        parts.withoutSuffix(labels) != null
            || parts.withoutQuantile(labels) != null
            || !Double.isNaN(bound);
    return part ? placementHash(output) : 0;
  }

  /** See {@link OutputTable#sharedSeriesFloor}. */
  long floor(Output output, Plan plan) {
    long floor = 0;
    if (plan.writesParts()) {
      int hash = placementHash(output);
      for (Output other = table.firstOfKin(hash); other != null; other = table.nextOfKin(other)) {
        if (other.kinHash() == hash && other != output) {
          floor = Math.max(floor, floorOf(other, clashes(output, plan, other)));
        }
      }
    } else if (output.kinHash() != 0) {
      floor =
          Math.max(
              floorOfWhole(output, parts.withoutSuffix(output.labels()), Plan::writesParts),
              floorOfWhole(output, parts.withoutQuantile(output.labels()), Plan::writesQuantiles));
    }
    return floor;
  }

  private boolean clashes(Output whole, Plan plan, Output other) {
    if (!Arrays.equals(whole.metric().tenant(), other.metric().tenant())) {
      return false;
    }
    if (other.hasPlan(its -> !its.writesParts())
        && (is(whole, parts.withoutSuffix(other.labels()))
            || (plan.writesQuantiles() && is(whole, parts.withoutQuantile(other.labels()))))) {
      return true;
    }
    return (plan.writesQuantiles() && other.hasPlan(Plan::writesParts) && cross(whole, other))
        || (other.hasPlan(Plan::writesQuantiles) && cross(other, whole));
  }

  /**
   * A summary {@code x_count} and a histogram {@code x{quantile}} both write {@code
   * x_count{quantile}}.
   */
  private boolean cross(Output summary, Output histogram) {
    ByteWriter one = parts.withoutSuffix(summary.labels());
    ByteWriter other = otherParts.withoutQuantile(histogram.labels());
    return one != null
        && other != null
        && Arrays.equals(one.array(), 0, one.size(), other.array(), 0, other.size());
  }

  private long floorOfWhole(Output part, @Nullable ByteWriter labels, Predicate<Plan> writesPart) {
    if (labels == null) {
      return 0;
    }
    hash(part, labels.array(), labels.size());
    Output whole = table.find(hashes.identity(), part.metric(), labels);
    return whole == null ? 0 : floorOf(whole, whole.hasPlan(writesPart));
  }

  private static long floorOf(Output other, boolean clashes) {
    if (!clashes) {
      return other.formerKindMillis();
    }
    return other.isLive() ? OutputTable.TAKEN : other.closedMillis();
  }

  private static boolean is(Output output, @Nullable ByteWriter labels) {
    return labels != null && output.hasLabels(labels);
  }

  private int placementHash(Output output) {
    hash(output, output.labels(), output.labelsLength());
    return (int) hashes.placement() | Integer.MIN_VALUE;
  }

  private void hash(Output ofTenant, byte[] labels, int length) {
    decoded.clear();
    decoded.putEncoded(labels, 0, length);
    hashes.hash(ofTenant.metric().tenant(), decoded);
  }
}
