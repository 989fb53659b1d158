package dev.weir.router.pods;

import dev.weir.common.hash.Hashes;
import dev.weir.common.rules.Source;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Which pod has an address. Any thread may ask, without a lock or an allocation: each bucket is a
 * chain that is replaced and never changed.
 */
public final class PodDirectory {
  private static final int BUCKETS = 1 << 15;

  private record Entry(long address, PodLabels pod, @Nullable Entry next) {}

  private final AtomicReferenceArray<@Nullable Entry> buckets = new AtomicReferenceArray<>(BUCKETS);
  private volatile int inputBits;

  /** {@link PodLabels#NONE} if no pod is known there, or this input gets no pod metadata. */
  public PodLabels at(Source input, long address) {
    if ((inputBits & (1 << input.ordinal())) != 0) {
      for (Entry entry = buckets.get(bucket(address)); entry != null; entry = entry.next()) {
        if (entry.address() == address) {
          return entry.pod();
        }
      }
    }
    return PodLabels.NONE;
  }

  /** Chooses the inputs that get pod metadata. */
  public void serve(Set<Source> inputs) {
    inputBits = inputs.stream().mapToInt(input -> 1 << input.ordinal()).sum();
  }

  /** Null frees the address. */
  public synchronized void put(long address, @Nullable PodLabels pod) {
    Entry chain = pod == null ? null : new Entry(address, pod, null);
    for (Entry old = buckets.get(bucket(address)); old != null; old = old.next()) {
      if (old.address() != address) {
        chain = new Entry(old.address(), old.pod(), chain);
      }
    }
    buckets.set(bucket(address), chain);
  }

  private static int bucket(long address) {
    return (int) Hashes.mix(address) & (BUCKETS - 1);
  }
}
