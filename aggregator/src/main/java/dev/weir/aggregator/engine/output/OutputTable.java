package dev.weir.aggregator.engine.output;

import static java.util.Objects.requireNonNull;

import dev.weir.aggregator.engine.rollup.Passed;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.ShareReader;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One shard's outputs, by number and by hash.
 *
 * <p>The indexes hold <i>links</i>, an output's number plus one, in place of references. So the
 * collector meets the outputs in the order of their numbers and lays them out in that order, which
 * is also the one in which senders repeat them. Laid out by hash, each would be a cache miss.
 */
public final class OutputTable {
  /** From {@link #sharedSeriesFloor}: a live output writes one of the same series. */
  public static final long TAKEN = Long.MAX_VALUE;

  private static final int MIN_CAPACITY = 16;
  private static final int NOT_A_PART = 0;
  private static final int NO_LINK = 0;

  private final NameClashes clashes = new NameClashes(this);
  private final BucketOutputs buckets = new BucketOutputs(this);
  private final ByteWriter spelledOut = new ByteWriter();
  private Output[] outputs = new Output[MIN_CAPACITY];
  private int[] byIdentity = new int[MIN_CAPACITY];
  // Outputs named like a part of a histogram, such as x_count, by their kin hash.
  private int[] byKin = new int[MIN_CAPACITY];
  private int size;
  // The number after that of the last sample's output.
  private int expected;

  public int size() {
    return size;
  }

  public Output get(int number) {
    return outputs[number];
  }

  public void forEach(Consumer<Output> action) {
    for (int i = 0; i < size; i++) {
      action.accept(outputs[i]);
    }
  }

  /** The {@linkplain Output#isStandIn stand-in} with this identity. */
  public @Nullable Output findStandIn(long identity) {
    for (Output at = firstWith(identity); at != null; at = linked(at.nextByIdentity)) {
      if (at.identity() == identity && at.isStandIn()) {
        return at;
      }
    }
    return null;
  }

  /** The output of this slot whose identity ends in these bits. */
  public @Nullable Output findByLowIdentity(int lowIdentity, int slot) {
    for (Output at = firstWith(lowIdentity); at != null; at = linked(at.nextByIdentity)) {
      if ((int) at.identity() == lowIdentity && at.slot() == slot) {
        return at;
      }
    }
    return null;
  }

  /** How many live outputs are buckets or quantiles of the same histogram as this one. */
  public int liveSiblings(Output output) {
    int kinHash = clashes.kinHash(output, output.bound());
    int count = 0;
    for (Output at = firstOfKin(kinHash); at != null; at = nextOfKin(at)) {
      count +=
          at.kinHash() == kinHash && at.isLive() && at.account().equals(output.account()) ? 1 : 0;
    }
    return count;
  }

  /** All the buckets of the histogram that this output is a bucket of, by rising bound. */
  public Output[] bucketsOf(Output bucket) {
    Output[] all = bucket.kinship == null ? null : bucket.kinship.buckets;
    if (all == null) {
      all = buckets.of(bucket);
      for (Output each : all) {
        requireNonNull(each.kinship).buckets = all;
      }
    }
    return all;
  }

  /**
   * The bucket that an output which is not in the table would be, with its bound spelt otherwise.
   */
  public @Nullable Output findByBound(Output wanted) {
    describe(wanted);
    if (!Double.isNaN(wanted.bound())) {
      for (Output bucket : buckets.of(wanted)) {
        if (bucket.bound() == wanted.bound() && bucket.plan().meansTheSameAs(wanted.plan())) {
          return bucket;
        }
      }
    }
    return null;
  }

  /** The output of the reader's sample. */
  public @Nullable Output find(ShareReader sample) {
    long identity = sample.identity();
    if (expected < size && isOf(outputs[expected], identity, sample)) {
      return outputs[expected++];
    }
    for (Output at = firstWith(identity); at != null; at = linked(at.nextByIdentity)) {
      if (isOf(at, identity, sample)) {
        expected = at.number + 1;
        return at;
      }
    }
    return null;
  }

  /** The output with these encoded labels and the tenant of that metric. */
  public @Nullable Output find(long identity, Metric metric, ByteWriter labels) {
    for (Output at = firstWith(identity); at != null; at = linked(at.nextByIdentity)) {
      if (at.identity() == identity
          && at.hasLabels(labels)
          && Arrays.equals(at.metric().tenant(), metric.tenant())) {
        return at;
      }
    }
    return null;
  }

  public void add(Output output) {
    if (size == outputs.length) {
      rebuild(2 * size);
    }
    describe(output);
    if (!Double.isNaN(output.bound())) {
      for (Output at = firstOfKin(output.kinHash()); at != null; at = nextOfKin(at)) {
        forgetBuckets(at);
      }
    }
    output.number = size;
    outputs[size++] = output;
    link(output);
  }

  /**
   * The newest timestamp that other outputs may have given to series that this one would write
   * under that plan, or {@link #TAKEN}. A counter {@code x_count} and a histogram {@code x} are
   * such a pair.
   */
  public long sharedSeriesFloor(Output output, Plan plan) {
    return clashes.floor(output, plan);
  }

  /** Removes the other outputs. Returns the new number of each that stays, by its old one. */
  public int[] retain(Predicate<Output> keep) {
    int[] numbers = new int[size];
    int kept = 0;
    for (int i = 0; i < size; i++) {
      Output output = outputs[i];
      if (keep.test(output)) {
        numbers[i] = kept;
        output.number = kept;
        outputs[kept++] = output;
      }
    }
    if (kept < size) {
      Arrays.fill(outputs, kept, size, null);
      size = kept;
      forEach(OutputTable::forgetBuckets);
      rebuild(Math.max(MIN_CAPACITY, 2 * Integer.highestOneBit(size)));
    }
    return numbers;
  }

  /** The chain in which the outputs with this kin hash are, among others. */
  @Nullable Output firstOfKin(int kinHash) {
    return linked(byKin[cell(kinHash)]);
  }

  /** Null at the end of the chain. */
  @Nullable Output nextOfKin(Output output) {
    return linked(requireNonNull(output.kinship).next);
  }

  private @Nullable Output linked(int link) {
    return link == NO_LINK ? null : outputs[link - 1];
  }

  private @Nullable Output firstWith(long identity) {
    return linked(byIdentity[cell(identity)]);
  }

  private boolean isOf(Output output, long identity, ShareReader sample) {
    if (output.identity() != identity) {
      return false;
    }
    FamilyView family = sample.family();
    int tenantAt = family.offset(FamilyView.Field.TENANT);
    if (!output
        .metric()
        .hasTenant(sample.bytes(), tenantAt, family.length(FamilyView.Field.TENANT))) {
      return false;
    }
    // As with a row, the labels of an input series are compared once, and its hash from then on.
    if (output.rollup instanceof Passed passed && passed.lastCameFrom(sample.series())) {
      return true;
    }
    spelledOut.clear();
    output.writeLabels(spelledOut);
    return sample.outputLabelsAre(spelledOut.array(), spelledOut.size());
  }

  private void describe(Output output) {
    double bound = buckets.boundOf(output);
    int kinHash = clashes.kinHash(output, bound);
    output.kinship = kinHash == NOT_A_PART ? null : new Kinship(kinHash, bound);
  }

  private static void forgetBuckets(Output output) {
    if (output.kinship != null) {
      output.kinship.buckets = null;
    }
  }

  private int cell(long hash) {
    return (int) hash & (outputs.length - 1);
  }

  private void link(Output output) {
    output.nextByIdentity = byIdentity[cell(output.identity())];
    byIdentity[cell(output.identity())] = output.number + 1;
    Kinship kinship = output.kinship;
    if (kinship != null) {
      kinship.next = byKin[cell(kinship.hash)];
      byKin[cell(kinship.hash)] = output.number + 1;
    }
  }

  private void rebuild(int capacity) {
    outputs = Arrays.copyOf(outputs, capacity);
    byIdentity = new int[capacity];
    byKin = new int[capacity];
    for (int i = 0; i < size; i++) {
      link(outputs[i]);
    }
  }
}
