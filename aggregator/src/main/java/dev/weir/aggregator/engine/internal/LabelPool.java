package dev.weir.aggregator.engine.internal;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Holds each tenant's {@link SharedLabels} once, for as long as an output has them. There is one
 * for all shards, since outputs come and go on one thread only.
 */
public final class LabelPool {
  private static final int MIN_CAPACITY = 16;

  private @Nullable SharedLabels[] chains = new SharedLabels[MIN_CAPACITY];
  private int size;

  /**
   * Gives one more output these labels.
   *
   * @param name the encoded label that is left out, if they have it
   */
  public SharedLabels take(byte[] tenant, byte[] encoded, byte[] name) {
    SharedLabels wanted = without(name, encoded);
    wanted.tenant = tenant;
    wanted.hash = (int) Hashes.combine(Hashes.of(tenant), Hashes.of(wanted.bytes));
    for (SharedLabels at = chains[cell(wanted)]; at != null; at = at.next) {
      if (at.hash == wanted.hash
          && at.gapAt == wanted.gapAt
          && Arrays.equals(at.bytes, wanted.bytes)
          && Arrays.equals(at.tenant, tenant)) {
        at.users++;
        return at;
      }
    }
    if (++size > chains.length) {
      resize(2 * chains.length);
    }
    wanted.users = 1;
    link(wanted);
    return wanted;
  }

  /** Follows a {@link #take}, when the output goes. */
  public void giveBack(SharedLabels labels) {
    if (--labels.users > 0) {
      return;
    }
    SharedLabels at = chains[cell(labels)];
    chains[cell(labels)] = null;
    relink(at);
    if (--size < chains.length / 4 && chains.length > MIN_CAPACITY) {
      resize(chains.length / 2);
    }
  }

  /** See {@link SharedLabels#earlierUser}. */
  public void forgetFirstUsers() {
    for (SharedLabels chain : chains) {
      for (SharedLabels at = chain; at != null; at = at.next) {
        at.firstUser = 0;
      }
    }
  }

  private static SharedLabels without(byte[] name, byte[] encoded) {
    for (int at = 0; at < encoded.length; ) {
      int valueAt = at + Short.BYTES + Bytes.getU16(encoded, at);
      int end = valueAt + Short.BYTES + Bytes.getU16(encoded, valueAt);
      if (Arrays.equals(encoded, at, end, name, 0, name.length)) {
        byte[] rest = Arrays.copyOf(encoded, encoded.length - name.length);
        System.arraycopy(encoded, end, rest, at, encoded.length - end);
        return new SharedLabels(rest, at);
      }
      at = end;
    }
    return SharedLabels.whole(encoded);
  }

  private void resize(int capacity) {
    @Nullable SharedLabels[] old = chains;
    chains = new SharedLabels[capacity];
    for (SharedLabels chain : old) {
      relink(chain);
    }
  }

  /** Puts back those of a chain that still have users. */
  private void relink(@Nullable SharedLabels chain) {
    for (SharedLabels at = chain; at != null; ) {
      SharedLabels next = at.next;
      if (at.users > 0) {
        link(at);
      }
      at = next;
    }
  }

  private void link(SharedLabels labels) {
    labels.next = chains[cell(labels)];
    chains[cell(labels)] = labels;
  }

  private int cell(SharedLabels labels) {
    return labels.hash & (chains.length - 1);
  }
}
