package dev.weir.common.relabel;

import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import java.util.List;
import java.util.Optional;

/**
 * A label whose value is worked out from a series' other labels.
 *
 * @param from tried in order; the first that gives a value wins
 * @param valueMappings apply to every copied value that its own source's mappings leave alone
 */
public record DerivedLabel(
    String label, Existing existing, List<From> from, List<ValueMapping> valueMappings) {

  /** What becomes of a label of the same name that the series already has. */
  public enum Existing {
    KEEP,
    OVERRIDE
  }

  /** For the series that match, either a fixed value or a copy of another label. */
  public record From(
      Match match,
      Optional<String> value,
      Optional<String> sourceLabel,
      List<ValueMapping> valueMappings) {}

  /** Writes {@code value} in place of any copied value that fits one of the globs. */
  public record ValueMapping(List<Glob> globs, String value) {}
}
