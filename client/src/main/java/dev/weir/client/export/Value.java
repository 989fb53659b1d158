package dev.weir.client.export;

/** What one series has to report in one flush. */
public sealed interface Value permits Value.Count, Value.Level, Distribution {
  /** Returns whether this is a count or a histogram in which nothing was recorded. */
  boolean isEmpty();

  /** Returns this followed by a later value, which must be of the same kind. */
  Value plus(Value later);

  /** What a count has gained since the flush before. */
  record Count(long increase) implements Value {
    @Override
    public boolean isEmpty() {
      return increase == 0;
    }

    @Override
    public Count plus(Value later) {
      long sum = increase + ((Count) later).increase;
      return new Count(sum < 0 ? Long.MAX_VALUE : sum);
    }
  }

  /** A gauge's newest value. */
  record Level(double value) implements Value {
    @Override
    public boolean isEmpty() {
      return false;
    }

    @Override
    public Level plus(Value later) {
      return (Level) later;
    }
  }
}
