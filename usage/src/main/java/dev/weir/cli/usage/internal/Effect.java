package dev.weir.cli.usage.internal;

import java.util.List;

/**
 * What a rule would do to the known queries, beyond what the rules in force do.
 *
 * @param examples the first few, alerts first
 */
public record Effect(int changed, int unknown, List<Example> examples) {
  /** A query's place, and why it would differ. */
  public record Example(String source, String reason) {}
}
