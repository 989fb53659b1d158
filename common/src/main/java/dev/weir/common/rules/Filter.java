package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.labels.Labels;

/** One {@code label:glob} of a match. */
final class Filter {
  private final String label;
  private final byte[] encodedLabel;
  private final Glob glob;
  private final boolean inverted;

  /**
   * An inverted filter, {@code !label:glob}, fits exactly the series that the plain one does not.
   */
  Filter(String label, Glob glob, boolean inverted) {
    this.label = label;
    this.encodedLabel = label.getBytes(UTF_8);
    this.glob = glob;
    this.inverted = inverted;
  }

  String label() {
    return label;
  }

  Glob glob() {
    return glob;
  }

  boolean isInverted() {
    return inverted;
  }

  boolean matches(Labels labels) {
    int at = labels.indexOf(encodedLabel);
    boolean fits =
        at >= 0 && glob.matches(labels.bytes(), labels.valueOffset(at), labels.valueLength(at));
    return fits != inverted;
  }

  /** The empty value stands for a missing label. */
  boolean matches(String value) {
    return (!value.isEmpty() && glob.matches(value)) != inverted;
  }

  @Override
  public String toString() {
    return (inverted ? "!" : "") + label + ":" + glob;
  }
}
