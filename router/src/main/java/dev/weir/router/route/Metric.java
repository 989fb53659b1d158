package dev.weir.router.route;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Source;

/** A reusable description of a metric, which an input fills in for {@link Ingest#metric}. */
public final class Metric {
  /** As the store will see it. Points are rejected if a store would refuse it. */
  public final ByteWriter name = new ByteWriter();

  public final ByteWriter help = new ByteWriter();
  public final ByteWriter unit = new ByteWriter();
  public SampleType type = SampleType.GAUGE;
  public Source source = Source.OTLP;

  /** A hash of what else tells its input series from others: its scope, its untranslated name. */
  public long origin;

  /** Whether its points are a summary's quantiles, which are kept out of sums. */
  public boolean quantiles;

  /** Whether the type follows from nothing but the name. */
  public boolean guessed;

  /** When the router learned the type and help that it fills in here; 0 if they came along. */
  public long learnedMillis;

  /** Whether the same series may have been given another type before that. */
  public boolean retyped;

  /**
   * The share of {@link #origin} that only tells a series from the other parts of its histogram and
   * from its replicas.
   */
  public long ownOrigin;

  void copyFrom(Metric other) {
    reset(other.type, other.source);
    name.put(other.name.array(), 0, other.name.size());
    help.put(other.help.array(), 0, other.help.size());
    unit.put(other.unit.array(), 0, other.unit.size());
    origin = other.origin;
    quantiles = other.quantiles;
    guessed = other.guessed;
    learnedMillis = other.learnedMillis;
    retyped = other.retyped;
    ownOrigin = other.ownOrigin;
  }

  /** Empties every field, and sets these two. */
  public void reset(SampleType newType, Source newSource) {
    name.clear();
    help.clear();
    unit.clear();
    type = newType;
    source = newSource;
    origin = 0;
    quantiles = false;
    guessed = false;
    learnedMillis = 0;
    retyped = false;
    ownOrigin = 0;
  }
}
