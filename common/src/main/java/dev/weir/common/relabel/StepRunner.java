package dev.weir.common.relabel;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;
import java.util.Arrays;

/** Applies one step of relabelling to one series after another. */
final class StepRunner {
  private final RelabelStep step;
  private final int id;
  private final ResultCache cache;
  private final byte[][] sourceLabels;
  private final byte[] separator;
  private final byte[] targetLabel;
  private final boolean copies;
  private final ByteWriter joined = new ByteWriter();
  private final Labels before = new Labels();

  StepRunner(RelabelStep step, int id, ResultCache cache) {
    this.step = step;
    this.id = id;
    this.cache = cache;
    this.sourceLabels =
        step.sourceLabels().stream().map(name -> name.getBytes(UTF_8)).toArray(byte[][]::new);
    this.separator = step.separator().getBytes(UTF_8);
    this.targetLabel = step.targetLabel().getBytes(UTF_8);
    // The commonest step needs no expression, so a label with endless values cannot churn the
    // cache.
    this.copies =
        step.regex().toString().equals("(.*)")
            && step.replacement().equals("$1")
            && !step.targetLabel().contains("$");
  }

  /** Returns false if the series is dropped. */
  boolean apply(Labels labels) {
    join(labels);
    switch (step.action()) {
      case KEEP, DROP -> {
        return evaluate(joined.array(), 0, joined.size()) == (step.action() == RelabelAction.KEEP);
      }
      case KEEPEQUAL, DROPEQUAL -> {
        return equalsTarget(labels) == (step.action() == RelabelAction.KEEPEQUAL);
      }
      case REPLACE, HASHMOD, LOWERCASE, UPPERCASE -> write(labels);
      case LABELMAP -> mapNames(labels);
      case LABELDROP, LABELKEEP -> filterNames(labels);
    }
    return true;
  }

  private void join(Labels labels) {
    joined.clear();
    for (int i = 0; i < sourceLabels.length; i++) {
      if (i > 0) {
        joined.put(separator);
      }
      int at = labels.indexOf(sourceLabels[i]);
      if (at >= 0) {
        joined.put(labels.bytes(), labels.valueOffset(at), labels.valueLength(at));
      }
    }
  }

  private boolean equalsTarget(Labels labels) {
    int at = labels.indexOf(targetLabel);
    if (at < 0) {
      return joined.size() == 0;
    }
    int from = labels.valueOffset(at);
    return Arrays.equals(
        labels.bytes(), from, from + labels.valueLength(at), joined.array(), 0, joined.size());
  }

  private void write(Labels labels) {
    if (copies && step.action() == RelabelAction.REPLACE) {
      labels.put(targetLabel, joined.array(), 0, joined.size());
    } else if (evaluate(joined.array(), 0, joined.size())) {
      labels.put(
          cache.bytes(),
          cache.nameOffset(),
          cache.nameLength(),
          cache.bytes(),
          cache.valueOffset(),
          cache.valueLength());
    }
  }

  private void mapNames(Labels labels) {
    before.copyFrom(labels);
    for (int i = 0; i < before.size(); i++) {
      if (evaluate(before.bytes(), before.nameOffset(i), before.nameLength(i))) {
        labels.put(
            cache.bytes(),
            cache.nameOffset(),
            cache.nameLength(),
            before.bytes(),
            before.valueOffset(i),
            before.valueLength(i));
      }
    }
  }

  private void filterNames(Labels labels) {
    for (int i = labels.size() - 1; i >= 0; i--) {
      boolean fits = evaluate(labels.bytes(), labels.nameOffset(i), labels.nameLength(i));
      if (fits == (step.action() == RelabelAction.LABELDROP)) {
        labels.remove(i);
      }
    }
  }

  /** Returns whether the step takes this text, and leaves the cache at the label that it gives. */
  private boolean evaluate(byte[] text, int offset, int length) {
    if (!cache.find(id, text, offset, length)) {
      cache.add(
          id, text, offset, length, StepResult.of(step, new String(text, offset, length, UTF_8)));
    }
    return cache.matched();
  }
}
