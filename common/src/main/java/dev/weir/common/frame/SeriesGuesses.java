package dev.weir.common.frame;

/**
 * Lets a share leave most series hashes out. A sender's metrics tend to have the same points, so a
 * hash is guessed to be the current base plus the part that its label set had last time. A share's
 * writer and its reader each keep one of these, in step.
 */
final class SeriesGuesses {
  // Label sets whose ids agree in these bits take turns in a place, which costs only wrong guesses.
  private static final int PLACES = 256;

  private final long[] parts = new long[PLACES];
  private long base;

  long base() {
    return base;
  }

  void base(long next) {
    base = next;
  }

  long guess(int labelSet) {
    return base + parts[labelSet & (PLACES - 1)];
  }

  void learn(int labelSet, long series) {
    parts[labelSet & (PLACES - 1)] = series - base;
  }
}
