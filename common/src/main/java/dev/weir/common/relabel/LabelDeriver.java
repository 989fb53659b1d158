package dev.weir.common.relabel;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.relabel.DerivedLabel.ValueMapping;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.Source;
import java.util.ArrayList;
import java.util.List;

/** Adds derived labels, in order, so one may build on another. Immutable; allocates nothing. */
public final class LabelDeriver {
  private final Target[] targets;

  public LabelDeriver(List<DerivedLabel> labels) {
    targets = labels.stream().map(Target::new).toArray(Target[]::new);
  }

  public boolean isEmpty() {
    return targets.length == 0;
  }

  /** Changes the labels in place. */
  public void apply(Labels labels, Source source, SampleType type) {
    for (Target target : targets) {
      if (target.overrides || labels.indexOf(target.label) < 0) {
        for (Origin origin : target.origins) {
          if (origin.match.matches(labels, source, type) && origin.write(labels, target.label)) {
            break;
          }
        }
      }
    }
  }

  private static final class Target {
    final byte[] label;
    final boolean overrides;
    final Origin[] origins;

    Target(DerivedLabel derived) {
      label = derived.label().getBytes(UTF_8);
      overrides = derived.existing() == DerivedLabel.Existing.OVERRIDE;
      origins =
          derived.from().stream()
              .map(from -> new Origin(from, derived.valueMappings()))
              .toArray(Origin[]::new);
    }
  }

  private static final class Origin {
    final Match match;
    // Exactly one of these two is not empty.
    private final byte[] fixedValue;
    private final byte[] sourceLabel;
    private final Glob[] globs;
    private final byte[][] replacements;

    Origin(DerivedLabel.From from, List<ValueMapping> shared) {
      match = from.match();
      fixedValue = from.value().orElse("").getBytes(UTF_8);
      sourceLabel = from.sourceLabel().orElse("").getBytes(UTF_8);
      List<ValueMapping> mappings = new ArrayList<>(from.valueMappings());
      mappings.addAll(shared);
      globs = mappings.stream().flatMap(mapping -> mapping.globs().stream()).toArray(Glob[]::new);
      replacements =
          mappings.stream()
              .flatMap(
                  mapping -> mapping.globs().stream().map(glob -> mapping.value().getBytes(UTF_8)))
              .toArray(byte[][]::new);
    }

    /** Returns false if the label to copy is missing. */
    boolean write(Labels labels, byte[] label) {
      if (fixedValue.length > 0) {
        labels.put(label, fixedValue, 0, fixedValue.length);
        return true;
      }
      int at = labels.indexOf(sourceLabel);
      if (at < 0) {
        return false;
      }
      for (int i = 0; i < globs.length; i++) {
        if (globs[i].matches(labels.bytes(), labels.valueOffset(at), labels.valueLength(at))) {
          labels.put(label, replacements[i], 0, replacements[i].length);
          return true;
        }
      }
      labels.put(label, labels.bytes(), labels.valueOffset(at), labels.valueLength(at));
      return true;
    }
  }
}
