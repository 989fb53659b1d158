package dev.weir.query.internal.impact;

import java.util.Collections;
import java.util.Set;

/**
 * What a finding is about, apart from the rule behind it, so that two configurations can be
 * compared.
 *
 * @param subjects the labels; or for {@link Kind#GONE} which part, and none for all
 * @param allBut whether it is about all labels but those
 */
public record Loss(Kind kind, String metric, Set<String> subjects, boolean allBut) {
  /** How a metric differs from the raw one. */
  public enum Kind {
    /** It, or a part of it, is not written under its name. */
    GONE,
    /** Other series, or its own a second time, are written under its name. */
    ADDED,
    LABELS,
    /** It has another aggregate or type than the query needs, or a counter starts anew. */
    VALUES,
    /** Its windows are too long. */
    WINDOW,
    /** It cannot be told. */
    DOUBT
  }

  static Loss of(Kind kind, String metric, String... subjects) {
    return new Loss(kind, metric, Set.of(subjects), false);
  }

  /** Whether a query that suffers this loses nothing more by the other. */
  boolean covers(Loss other) {
    if (kind == Kind.GONE && subjects.isEmpty()) {
      // What was not written at all cannot be written worse.
      return metric.equals(other.metric);
    } else if (!metric.equals(other.metric)
        || kind != other.kind
        || (kind == Kind.GONE && other.subjects.isEmpty())) {
      return false;
    } else if (allBut) {
      return other.allBut
          ? other.subjects.containsAll(subjects)
          : Collections.disjoint(subjects, other.subjects);
    }
    return !other.allBut && subjects.containsAll(other.subjects);
  }
}
