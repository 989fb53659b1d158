package dev.weir.common.config;

import dev.weir.common.labels.Labels;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Names;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;

/** The names of labels, as a file gives them. */
final class LabelNames {
  static final Scalar<String> ANY = Scalars.text(Names::checkLabel);

  /** Any label but the metric's name, without which there is no series. */
  static final Scalar<String> REMOVABLE = ANY.map(LabelNames::notTheName);

  private LabelNames() {}

  private static String notTheName(String label) {
    if (label.equals(Labels.NAME)) {
      throw new InvalidValueException(
          "is the metric's name, which every output keeps",
          "remove it; a rule's metric_name renames");
    }
    return label;
  }
}
