package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.rollup.PartLabels;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.OutputHashes;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.labels.Labels;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One shard's outputs, by number and by hash. */
public final class OutputTable {
  /** From {@link #sharedSeriesFloor}: a live output writes one of the same series. */
  public static final long TAKEN = Long.MAX_VALUE;

  private static final int MIN_CAPACITY = 16;
  private static final int NOT_A_PART = 0;

  private final PartLabels parts = new PartLabels();
  private final OutputHashes hashes = new OutputHashes();
  private Output[] outputs = new Output[MIN_CAPACITY];
  private @Nullable Output[] byIdentity = new Output[MIN_CAPACITY];
  // Outputs named like a part of a histogram, such as x_count, by the identity of that histogram.
  private @Nullable Output[] byWhole = new Output[MIN_CAPACITY];
  private int size;

  public int size() {
    return size;
  }

  public Output get(int number) {
    return outputs[number];
  }

  /** The output of the reader's sample. */
  public @Nullable Output find(ShareReader sample) {
    long identity = sample.identity();
    for (Output at = byIdentity[cell(identity)]; at != null; at = at.nextByIdentity) {
      if (at.identity == identity && sample.outputLabelsAre(at.labels)) {
        FamilyView family = sample.family();
        int tenantAt = family.offset(FamilyView.Field.TENANT);
        if (at.metric()
            .hasTenant(sample.bytes(), tenantAt, family.length(FamilyView.Field.TENANT))) {
          return at;
        }
      }
    }
    return null;
  }

  /** The output with these encoded labels and the tenant of that metric. */
  public @Nullable Output find(long identity, Metric metric, ByteWriter labels) {
    for (Output at = byIdentity[cell(identity)]; at != null; at = at.nextByIdentity) {
      if (at.identity == identity && is(at, metric, labels)) {
        return at;
      }
    }
    return null;
  }

  public void add(Output output) {
    if (size == outputs.length) {
      rebuild(2 * size);
    }
    Labels whole = parts.wholeOf(output.labels);
    output.wholeHash = whole == null ? NOT_A_PART : wholeHash(identityOf(output, whole));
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
    return plan.writesParts() ? floorOfParts(output) : floorOfWhole(output);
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
      rebuild(Math.max(MIN_CAPACITY, 2 * Integer.highestOneBit(size)));
    }
    return numbers;
  }

  private long floorOfWhole(Output part) {
    Labels labels = part.wholeHash == NOT_A_PART ? null : parts.wholeOf(part.labels);
    Output whole =
        labels == null ? null : find(identityOf(part, labels), part.metric(), parts.encode());
    return whole == null || !whole.mayWriteParts() ? 0 : floorOf(whole);
  }

  private long floorOfParts(Output whole) {
    int hash = wholeHash(whole.identity);
    long floor = 0;
    for (Output at = byWhole[cell(hash)]; at != null; at = at.nextByWhole) {
      if (at.wholeHash == hash && at.mayWriteItself() && parts.wholeOf(at.labels) != null) {
        floor = Math.max(floor, is(whole, at.metric(), parts.encode()) ? floorOf(at) : 0);
      }
    }
    return floor;
  }

  private static long floorOf(Output other) {
    return other.isLive() ? TAKEN : other.closedMillis();
  }

  private static boolean is(Output output, Metric metric, ByteWriter labels) {
    return Arrays.equals(output.labels, 0, output.labels.length, labels.array(), 0, labels.size())
        && Arrays.equals(output.metric().tenant(), metric.tenant());
  }

  private long identityOf(Output ofTenant, Labels labels) {
    hashes.hash(ofTenant.metric().tenant(), labels);
    return hashes.identity();
  }

  private static int wholeHash(long identity) {
    return (int) identity | Integer.MIN_VALUE;
  }

  private int cell(long hash) {
    return (int) hash & (outputs.length - 1);
  }

  private void link(Output output) {
    output.nextByIdentity = byIdentity[cell(output.identity)];
    byIdentity[cell(output.identity)] = output;
    if (output.wholeHash != NOT_A_PART) {
      output.nextByWhole = byWhole[cell(output.wholeHash)];
      byWhole[cell(output.wholeHash)] = output;
    }
  }

  private void rebuild(int capacity) {
    outputs = Arrays.copyOf(outputs, capacity);
    byIdentity = new Output[capacity];
    byWhole = new Output[capacity];
    for (int i = 0; i < size; i++) {
      link(outputs[i]);
    }
  }
}
