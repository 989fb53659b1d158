package dev.weir.common.frame;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import java.util.Arrays;

/**
 * The two hashes of an output. Each is a sum over the tenant and the labels, so it does not matter
 * how they are divided between a family and a label set.
 *
 * <p><i>Identity</i> covers everything. <i>Placement</i> picks the slot, and leaves out {@code le},
 * {@code quantile} and a histogram's name suffixes, so that the series of a histogram have one
 * owner however they arrive.
 */
public final class OutputHashes {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);
  private static final byte[] LE = "le".getBytes(US_ASCII);
  private static final byte[] QUANTILE = "quantile".getBytes(US_ASCII);
  private static final byte[][] SUFFIXES = {
    "_bucket".getBytes(US_ASCII), "_count".getBytes(US_ASCII), "_sum".getBytes(US_ASCII)
  };

  private long identity;
  private long placement;

  /** Hashes a family, or a whole output. */
  public void hash(byte[] tenant, Labels labels) {
    hash(labels);
    long ofTenant = Hashes.of(tenant);
    identity += ofTenant;
    placement += ofTenant;
  }

  /** Hashes a label set. */
  public void hash(Labels labels) {
    identity = 0;
    placement = 0;
    byte[] bytes = labels.bytes();
    for (int i = 0; i < labels.size(); i++) {
      int valueAt = labels.valueOffset(i);
      long name = Hashes.of(bytes, labels.nameOffset(i), labels.nameLength(i));
      long label = Hashes.combine(name, Hashes.of(bytes, valueAt, labels.valueLength(i)));
      identity += label;
      if (labels.nameIs(i, NAME)) {
        int stem = stemLength(bytes, valueAt, labels.valueLength(i));
        placement += Hashes.combine(name, Hashes.of(bytes, valueAt, stem));
      } else if (!labels.nameIs(i, LE) && !labels.nameIs(i, QUANTILE)) {
        placement += label;
      }
    }
  }

  public long identity() {
    return identity;
  }

  public long placement() {
    return placement;
  }

  // Every suffix goes: a histogram that is itself called x_count writes x_count_sum.
  private static int stemLength(byte[] bytes, int offset, int length) {
    int end = offset + length;
    for (int i = 0; i < SUFFIXES.length; ) {
      byte[] suffix = SUFFIXES[i];
      int from = end - suffix.length;
      if (from >= offset && Arrays.equals(bytes, from, end, suffix, 0, suffix.length)) {
        end = from;
        i = 0;
      } else {
        i++;
      }
    }
    return end - offset;
  }
}
