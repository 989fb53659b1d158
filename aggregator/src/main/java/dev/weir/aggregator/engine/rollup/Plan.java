package dev.weir.aggregator.engine.rollup;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.SampleType;
import dev.weir.common.hash.Hashes;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A recipe, with what follows from it worked out once. */
public final class Plan {
  // Passed samples wait only for stragglers, not for a rollup's whole window.
  private static final long PASS_EVERY_MILLIS = 5_000;
  private static final long LONGEST_MILLIS = Duration.ofDays(3650).toMillis();

  private final Recipe recipe;
  private final Kind kind;
  private final long meaning;
  private final long intervalMillis;
  private final long loadedMillis;
  private byte @Nullable [] overflowRecipe;
  private @Nullable Plan rolledUp;

  public Plan(Recipe recipe) {
    if (recipe.intervalMillis() <= 0
        || recipe.intervalMillis() > LONGEST_MILLIS
        || recipe.flushDelayMillis() < 0
        || recipe.flushDelayMillis() > LONGEST_MILLIS) {
      throw new MalformedException("a recipe's interval or flush delay is out of range");
    }
    this.recipe = recipe;
    this.kind = Kind.of(recipe.type(), recipe.aggregation());
    this.meaning = meaningOf(kind, recipe);
    this.loadedMillis = recipe.loadedMillis();
    this.intervalMillis =
        kind == Kind.PASSED
            ? Math.min(PASS_EVERY_MILLIS, recipe.intervalMillis())
            : recipe.intervalMillis();
  }

  public Recipe recipe() {
    return recipe;
  }

  /** Whether cumulative samples under this plan are totals, rather than increments. */
  public boolean takesTotals() {
    return !recipe.type().isDelta() && !recipe.overflow();
  }

  /** Whether its output only adds up what its series grow by. */
  public boolean addsIncrements() {
    return kind == Kind.RATE || (kind == Kind.COUNTER && recipe.aggregation() == Aggregation.SUM);
  }

  /** See {@link Recipe#forOverflow}. */
  public byte[] overflowRecipe() {
    if (overflowRecipe == null) {
      overflowRecipe = recipe.forOverflow().encode();
    }
    return overflowRecipe;
  }

  /** See {@link Recipe#rolledUp}. */
  public Plan rolledUp() {
    if (rolledUp == null) {
      rolledUp = new Plan(recipe.rolledUp());
    }
    return rolledUp;
  }

  public Kind kind() {
    return kind;
  }

  public long intervalMillis() {
    return intervalMillis;
  }

  /** The first window end that is later than this time. */
  public long endAfter(long millis) {
    return (Math.floorDiv(millis, intervalMillis) + 1) * intervalMillis;
  }

  /** The end of the newest window that is due to have closed. */
  public long newestDueMillis(long nowMillis) {
    return endAfter(nowMillis - recipe.flushDelayMillis()) - intervalMillis;
  }

  /** Whether samples under both plans can feed one output. */
  public boolean meansTheSameAs(Plan other) {
    return meaning == other.meaning;
  }

  public boolean isNewerThan(Plan other) {
    return loadedMillis > other.loadedMillis;
  }

  /**
   * Whether this plan is a change of the rules that ends the other. One rule that meets a metric in
   * two types is not, whenever its routers happened to start.
   */
  public boolean supersedes(Plan other) {
    return isNewerThan(other)
        && (!recipe.rule().equals(other.recipe.rule())
            || recipe.type() == other.recipe.type()
            || recipe.sinceMillis() > other.loadedMillis);
  }

  /** Whether the output is written as {@code _count}, {@code _sum} and further series. */
  public boolean writesParts() {
    return writtenKind() == Kind.CLASSIC_HISTOGRAM;
  }

  public boolean passesNumbers() {
    return kind == Kind.PASSED
        && (recipe.type() == SampleType.GAUGE || recipe.type() == SampleType.CUMULATIVE_COUNTER);
  }

  public boolean writesQuantiles() {
    return kind == Kind.PASSED && recipe.type() == SampleType.SUMMARY;
  }

  public SeriesInfo.Type seriesType() {
    return switch (writtenKind()) {
      case COUNTER -> SeriesInfo.Type.COUNTER;
      case CLASSIC_HISTOGRAM, NATIVE_HISTOGRAM ->
          recipe.type() == SampleType.SUMMARY ? SeriesInfo.Type.SUMMARY : SeriesInfo.Type.HISTOGRAM;
      default -> SeriesInfo.Type.GAUGE;
    };
  }

  /**
   * The state of a new output.
   *
   * @param writtenMillis the newest timestamp that its series may already have
   */
  public Rollup newRollup(long writtenMillis) {
    return switch (kind) {
      case COUNTER -> new Counter();
      case RATE -> new Rate();
      case SERIES_RATES -> new SeriesRates();
      case LEVEL -> new Level();
      case GAUGE -> new Gauge();
      case STATISTIC -> new Statistic(recipe.aggregation() == Aggregation.QUANTILE);
      case SET_SIZE -> new SetSize();
      case CLASSIC_HISTOGRAM -> new ClassicHistogram();
      case NATIVE_HISTOGRAM -> new NativeHistogram();
      case PASSED ->
          switch (writtenKind()) {
            case CLASSIC_HISTOGRAM -> new PassedClassic(writtenMillis);
            case NATIVE_HISTOGRAM -> new PassedNative(writtenMillis);
            default -> new PassedNumber(writtenMillis);
          };
    };
  }

  private Kind writtenKind() {
    return kind == Kind.PASSED ? Kind.sumOf(recipe.type()) : kind;
  }

  private static long meaningOf(Kind kind, Recipe recipe) {
    Aggregation aggregation = recipe.aggregation();
    Enum<?> detail =
        switch (kind) {
          case COUNTER -> aggregation == Aggregation.PASS ? Aggregation.SUM : aggregation;
          case RATE, SERIES_RATES, GAUGE, STATISTIC -> aggregation;
          // Nothing is computed from a passed number, so its type is only metadata.
          case PASSED ->
              recipe.type() == SampleType.CUMULATIVE_COUNTER ? SampleType.GAUGE : recipe.type();
          default -> kind;
        };
    double quantile = aggregation == Aggregation.QUANTILE ? recipe.quantile() : 0;
    return Hashes.combine(
        Hashes.of((kind + " " + detail).getBytes(UTF_8)), Double.doubleToLongBits(quantile));
  }
}
