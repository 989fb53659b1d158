package dev.weir.query.internal.impact;

import java.util.Locale;

/** Whether a query gives the same answer over what Weir writes as over the raw series. */
public enum Verdict {
  /** Proven, apart from the windows' resolution and delay. */
  SAME,
  /** It cannot be parsed, or depends on a name, type or variable that is not known. */
  UNKNOWN,
  CHANGED;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
