package dev.weir.router.route.internal.labels;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Utf8;
import dev.weir.common.config.LimitsConfig;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.labels.Labels;
import dev.weir.router.route.plan.LabelSyntax;
import dev.weir.router.route.plan.Losses;
import java.util.Arrays;

/**
 * What a store would refuse in an output's labels, as {@link Losses} bits. Two more bits mark the
 * names that only some types of output may not have. Only the labels that are written are judged,
 * so a sample is never lost over a label that is dropped anyway.
 */
public final class LabelValidator {
  public static final long HAS_LE = 1L << 62;
  public static final long HAS_QUANTILE = 1L << 63;

  private static final long INVALID_NAME = Losses.of(DropReason.INVALID_NAME);
  private static final long INVALID_LABEL = Losses.of(DropReason.INVALID_LABEL);
  private static final long TOO_LONG = Losses.of(DropReason.LABEL_TOO_LONG);
  private static final long TOO_MANY = Losses.of(DropReason.TOO_MANY_LABELS);
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  private static final byte[] LE = "le".getBytes(US_ASCII);
  private static final byte[] QUANTILE = "quantile".getBytes(US_ASCII);

  private final LimitsConfig limits;

  public LabelValidator(LimitsConfig limits) {
    this.limits = limits;
  }

  /** The label that an aggregator adds to such an output, which must not be there already. */
  public static long reservedBy(Recipe recipe) {
    if (recipe.aggregation() == Aggregation.COUNT) {
      return 0;
    }
    return switch (recipe.type()) {
      case CUMULATIVE_HISTOGRAM, DELTA_HISTOGRAM -> HAS_LE;
      case SUMMARY -> recipe.aggregation() == Aggregation.PASS ? HAS_QUANTILE : 0;
      default -> 0;
    };
  }

  long ofName(byte[] bytes, int offset, int length) {
    return (length > limits.maxLabelNameBytes() ? TOO_LONG : 0)
        | (LabelSyntax.isLabelName(bytes, offset, length) ? 0 : INVALID_LABEL)
        | (Arrays.equals(bytes, offset, offset + length, LE, 0, LE.length) ? HAS_LE : 0)
        | (Arrays.equals(bytes, offset, offset + length, QUANTILE, 0, QUANTILE.length)
            ? HAS_QUANTILE
            : 0);
  }

  public long ofValue(byte[] bytes, int offset, int length) {
    if (length > limits.maxLabelValueBytes()) {
      return TOO_LONG;
    }
    return Utf8.isWellFormed(bytes, offset, length) ? 0 : INVALID_LABEL;
  }

  /** Of labels that must include a metric's name. */
  public long of(Labels labels) {
    byte[] bytes = labels.bytes();
    int name = labels.indexOf(NAME);
    boolean named =
        name >= 0
            && labels.valueLength(name) <= limits.maxLabelValueBytes()
            && LabelSyntax.isMetricName(bytes, labels.valueOffset(name), labels.valueLength(name));
    long faults = named ? 0 : INVALID_NAME;
    for (int i = 0; i < labels.size(); i++) {
      faults |= ofName(bytes, labels.nameOffset(i), labels.nameLength(i));
      faults |= ofValue(bytes, labels.valueOffset(i), labels.valueLength(i));
    }
    return faults;
  }

  /** The one reason to refuse a whole output, or 0. */
  public long verdict(long faults, int labelCount, long reserved) {
    long refusals =
        (faults & Losses.REFUSALS)
            | ((faults & reserved) != 0 ? INVALID_LABEL : 0)
            | (labelCount + Long.bitCount(reserved) > limits.maxLabels() ? TOO_MANY : 0);
    return Long.lowestOneBit(refusals);
  }

  /** Says what a store asks, for a refusal's message. */
  public String explain(DropReason reason) {
    return switch (reason) {
      case INVALID_NAME ->
          "a metric's name must be 1 to %d letters, digits, underscores and colons, and start with no digit"
              .formatted(limits.maxLabelValueBytes());
      case INVALID_LABEL ->
          "a label's name must be letters, digits and underscores and its value UTF-8;"
              + " a histogram may not have le, nor a summary quantile";
      case INVALID_TENANT ->
          "the label that tenant.label names must be up to 150 letters, digits and !-_.*'(),"
              + " and no reserved name";
      case TOO_MANY_LABELS ->
          "a series may have %d labels (limits.max_labels)".formatted(limits.maxLabels());
      case LABEL_TOO_LONG ->
          "a label's name may have %d bytes and its value %d (limits.max_label_name_bytes, max_label_value_bytes)"
              .formatted(limits.maxLabelNameBytes(), limits.maxLabelValueBytes());
      default -> reason.explanation();
    };
  }
}
