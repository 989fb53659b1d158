package dev.weir.common.drop;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import dev.weir.common.time.Clock;
import dev.weir.common.warning.internal.Warnings;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One process's drops by reason, with a recent example of each. Safe on any thread.
 *
 * <p>The text of an example is built only when one is due, so a flood allocates nothing:
 *
 * <pre>{@code
 * if (drops.count(DropReason.MALFORMED, 1)) {
 *   drops.example(DropReason.MALFORMED, "no type in: " + line);
 * }
 * }</pre>
 */
public final class Drops {
  private static final Logger LOG = LoggerFactory.getLogger(Drops.class);
  private static final int REASONS = DropReason.values().length;
  private static final long EXAMPLE_EVERY_MILLIS = 30_000;
  private static final int MAX_EXAMPLE_CHARS = 500;
  // Nothing needs mending after these, so they are logged once.
  private static final Set<DropReason> EXPECTED =
      EnumSet.of(
          DropReason.SUMMARY_QUANTILE, DropReason.RULE, DropReason.RELABEL, DropReason.UNMATCHED);

  private final Clock clock;
  private final Warnings warnings;
  private final AtomicLongArray totals = new AtomicLongArray(REASONS);
  private final AtomicLongArray nextExampleMillis = new AtomicLongArray(REASONS);
  private final AtomicReferenceArray<String> examples = new AtomicReferenceArray<>(REASONS);

  public Drops(Clock clock) {
    this.clock = clock;
    warnings = new Warnings(clock);
  }

  /** For samples that are written, but perhaps not as their sender meant. */
  public Warnings warnings() {
    return warnings;
  }

  /** Returns true when the caller should follow with {@link #example}. */
  public boolean count(DropReason reason, long samples) {
    totals.addAndGet(reason.ordinal(), samples);
    long now = clock.millis();
    long due = nextExampleMillis.get(reason.ordinal());
    return now >= due
        && nextExampleMillis.compareAndSet(reason.ordinal(), due, now + EXAMPLE_EVERY_MILLIS);
  }

  public void example(DropReason reason, String text) {
    // A sender's text must not forge log lines or steer a terminal.
    String shown =
        CharMatcher.javaIsoControl()
            .replaceFrom(Ascii.truncate(text, MAX_EXAMPLE_CHARS, "..."), ' ');
    boolean first = examples.getAndSet(reason.ordinal(), shown) == null;
    if (first || !EXPECTED.contains(reason)) {
      LOG.warn(
          "Dropped samples ({}: {}), {} so far. Example: {}",
          reason.label(),
          reason.explanation(),
          total(reason),
          shown);
    }
  }

  public long total(DropReason reason) {
    return totals.get(reason.ordinal());
  }

  public @Nullable String lastExample(DropReason reason) {
    return examples.get(reason.ordinal());
  }
}
