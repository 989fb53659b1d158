package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;

/** A glob without braces or negation, matched against UTF-8. */
final class Wildcard {
  /** One literal byte, one character out of some ranges, or any run of characters. */
  static final class Step {
    private static final int NOT_LITERAL = Integer.MIN_VALUE;
    static final Step ANY_RUN = oneOf(new int[0], true);
    static final Step ANY_CHARACTER = oneOf(new int[0], true);

    private final int literal;
    private final int[] bounds;
    private final boolean negated;

    private Step(int literal, int[] bounds, boolean negated) {
      this.literal = literal;
      this.bounds = bounds;
      this.negated = negated;
    }

    static Step literal(byte value) {
      return new Step(value, new int[0], false);
    }

    /** {@code bounds} holds the lowest and the highest code point of each range in turn. */
    static Step oneOf(int[] bounds, boolean negated) {
      return new Step(NOT_LITERAL, bounds, negated);
    }

    private boolean isLiteral() {
      return literal != NOT_LITERAL;
    }

    /** Returns where the value goes on after this step, or -1 if the step does not fit. */
    private int advance(byte[] value, int at, int end) {
      if (isLiteral()) {
        return value[at] == literal ? at + 1 : -1;
      }
      int next = nextCharacter(value, at, end);
      int codePoint = value[at] & (next - at == 1 ? 0xFF : 0x7F >> (next - at));
      for (int i = at + 1; i < next; i++) {
        codePoint = codePoint << 6 | (value[i] & 0x3F);
      }
      boolean inside = false;
      for (int i = 0; i < bounds.length; i += 2) {
        inside |= codePoint >= bounds[i] && codePoint <= bounds[i + 1];
      }
      return inside != negated ? next : -1;
    }
  }

  private final Step[] steps;

  Wildcard(List<Step> steps) {
    this.steps = steps.toArray(Step[]::new);
  }

  boolean matches(byte[] value, int from, int end) {
    int step = 0;
    int at = from;
    // Only the newest * ever needs to take more, which is what bounds the work.
    int stepAfterRun = -1;
    int runEnd = from;
    while (at < end) {
      if (step < steps.length && steps[step] == Step.ANY_RUN) {
        stepAfterRun = ++step;
        runEnd = at;
        if (step == steps.length) {
          return true;
        }
        continue;
      }
      at = step < steps.length ? steps[step++].advance(value, at, end) : -1;
      if (at < 0) {
        if (stepAfterRun < 0) {
          return false;
        }
        runEnd = nextCharacter(value, runEnd, end);
        at = runEnd;
        step = stepAfterRun;
      }
    }
    while (step < steps.length && steps[step] == Step.ANY_RUN) {
      step++;
    }
    return step == steps.length;
  }

  private static int nextCharacter(byte[] value, int at, int end) {
    int next = at + 1;
    while (next < end && (value[next] & 0xC0) == 0x80) {
      next++;
    }
    return next;
  }

  boolean matches(String value) {
    byte[] bytes = value.getBytes(UTF_8);
    return matches(bytes, 0, bytes.length);
  }

  /** Returns the bytes, one to a char, with which every matching value starts. */
  String prefix() {
    return steps.length > 0 && steps[0].isLiteral() ? pieces().get(0).chars() : "";
  }

  boolean isLiteral() {
    return List.of(steps).stream().allMatch(Step::isLiteral);
  }

  /** Returns the runs of literal bytes, each of which every matching value holds. */
  List<Piece> pieces() {
    if (steps.length == 0) {
      return List.of(Piece.of(new byte[0], true, true));
    }
    List<Piece> pieces = new ArrayList<>();
    ByteArrayOutputStream run = new ByteArrayOutputStream();
    for (int i = 0; i <= steps.length; i++) {
      if (i < steps.length && steps[i].isLiteral()) {
        run.write(steps[i].literal);
      } else if (run.size() > 0) {
        pieces.add(Piece.of(run.toByteArray(), run.size() == i, i == steps.length));
        run.reset();
      }
    }
    return pieces;
  }

  /** Returns a value that is likely to match, with {@code filler} in place of each {@code *}. */
  String example(String filler) {
    ByteArrayOutputStream value = new ByteArrayOutputStream();
    for (Step step : steps) {
      if (step.isLiteral()) {
        value.write(step.literal);
      } else {
        String part =
            step == Step.ANY_RUN ? filler : step.negated ? "x" : Character.toString(step.bounds[0]);
        value.writeBytes(part.getBytes(UTF_8));
      }
    }
    return value.toString(UTF_8);
  }
}
