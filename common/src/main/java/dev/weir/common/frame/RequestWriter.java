package dev.weir.common.frame;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.internal.Codes;
import dev.weir.common.frame.internal.EncodedLabels;
import dev.weir.common.frame.internal.FamilyTraits;
import dev.weir.common.frame.internal.HistogramPart;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.Slots;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.function.IntConsumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Divides one request's samples into a share for each aggregator. Reusable, for one thread.
 *
 * <p>An output is a <i>family</i>, which holds what many points have in common and the name, plus a
 * <i>label set</i> with the other labels. No label name may be in both. Their ids hold until the
 * next {@link #begin}.
 */
public final class RequestWriter {
  /** The most that a request's shares may come to; see {@link #bytes}. */
  public static final int MAX_BYTES = 256 << 20;

  // In more shares than this, too few series hashes can be guessed to make up for their bases.
  private static final int MAX_SHARES_FOR_GUESSES = 32;

  private final LongConsumer meter;
  private Definitions families;
  private Definitions labelSets;
  private final OutputHashes hashes = new OutputHashes();
  private final ByteWriter scratch = new ByteWriter();
  private final EncodedLabels encoded = new EncodedLabels();
  private final FamilyTraits traits = new FamilyTraits();
  // The families that are parts of histograms.
  private final BitSet parts = new BitSet();
  private ShareWriter[] shares = new ShareWriter[0];
  private @Nullable Ring ring;
  private long requestId;
  private long samples;

  private int senderNumber;
  private long senderHash;
  private long rulesLoadedMillis;
  private long earliestStartNanos;
  private long seriesBase;
  private long startNanos;
  private long timeNanos;

  public RequestWriter() {
    this(moreBytes -> {});
  }

  /**
   * The meter is told before memory is taken, and when it is given back. If it throws, this writer
   * must be {@linkplain #release released}.
   */
  public RequestWriter(LongConsumer meter) {
    this.meter = meter;
    families = new Definitions(meter);
    labelSets = new Definitions(meter);
  }

  /** Forgets the request before. */
  public void begin(Ring target) {
    ring = target;
    int existing = shares.length;
    if (existing != target.size()) {
      shares = Arrays.copyOf(shares, target.size());
      for (int i = existing; i < shares.length; i++) {
        shares[i] = new ShareWriter(meter);
      }
    }
    for (ShareWriter share : shares) {
      share.clear(shares.length <= MAX_SHARES_FOR_GUESSES);
    }
    families.clear();
    labelSets.clear();
    requestId = 0;
    samples = 0;
    seriesBase = 0;
    senderNumber = 0;
    earliestStartNanos = 0;
  }

  /** Lets go of all memory, without telling the meter. {@link #begin} must follow. */
  public void release() {
    families = new Definitions(meter);
    labelSets = new Definitions(meter);
    shares = new ShareWriter[0];
  }

  /** Names a request that has deltas, so that it counts once. It must not be 0. */
  public void requestId(long id) {
    requestId = id;
  }

  public long requestId() {
    return requestId;
  }

  /**
   * The samples that follow are this sender's; 0 means none. An announced sender is named to every
   * aggregator, even those that get none of its samples.
   */
  public void sender(long hash, long loadedMillis, boolean announce) {
    finishSender();
    senderNumber++;
    senderHash = hash;
    rulesLoadedMillis = loadedMillis;
    if (announce) {
      for (ShareWriter share : shares) {
        share.sender(senderNumber, hash, loadedMillis);
      }
    }
  }

  /** Notes the start of one of the sender's cumulative points; the earliest is sent. */
  public void senderStart(long nanos) {
    if (nanos > 0 && (earliestStartNanos == 0 || nanos < earliestStartNanos)) {
      earliestStartNanos = nanos;
    }
  }

  /** The traits of the next family to be defined, which has none unless they are set here. */
  public FamilyTraits nextTraits() {
    return traits;
  }

  /** The id of a family. {@code recipe} is an encoded {@link Recipe}. */
  public int family(byte[] recipe, byte[] tenant, Labels labels, byte[] help, byte[] unit) {
    return family(recipe, tenant, labels, help, help.length, unit, unit.length);
  }

  /** As above, with the help and the unit at the start of longer arrays. */
  public int family(
      byte[] recipe,
      byte[] tenant,
      Labels labels,
      byte[] help,
      int helpLength,
      byte[] unit,
      int unitLength) {
    encoded.clear();
    labels.encode(encoded.bytes);
    hashes.hash(tenant, labels);
    encoded.identity = hashes.identity();
    encoded.placement = hashes.placement();
    return family(recipe, tenant, encoded, help, helpLength, unit, unitLength);
  }

  /** As above, for a caller that already has the {@link OutputHashes}, the tenant's included. */
  public int family(
      byte[] recipe,
      byte[] tenant,
      EncodedLabels labels,
      byte[] help,
      int helpLength,
      byte[] unit,
      int unitLength) {
    ByteWriter draft = families.draft();
    draft.putSized(recipe);
    draft.putSized(tenant);
    draft.putSized(labels.bytes.array(), 0, labels.bytes.size());
    draft.putSized(help, 0, helpLength);
    draft.putSized(unit, 0, unitLength);
    traits.write(draft);
    int id = families.intern();
    families.setHashes(id, labels.identity, labels.placement);
    parts.set(id, traits.part != HistogramPart.NONE);
    traits.clear();
    return id;
  }

  /** The id of a label set, which may be empty. */
  public int labelSet(Labels labels) {
    labels.encode(labelSets.draft());
    int fresh = labelSets.count();
    int id = labelSets.intern();
    if (id == fresh) {
      hashes.hash(labels);
      labelSets.setHashes(id, hashes.identity(), hashes.placement());
    }
    return id;
  }

  /** Where to encode the labels for {@link #labelSet(long, long)}. */
  public ByteWriter labelSetDraft() {
    return labelSets.draft();
  }

  /** The id of the draft, for a caller that already has its {@link OutputHashes}. */
  public int labelSet(long identity, long placement) {
    int id = labelSets.intern(identity);
    labelSets.setHashes(id, identity, placement);
    return id;
  }

  /** The hash that tells this output from others. */
  public long identity(int family, int labelSet) {
    return families.identity(family) + labelSets.identity(labelSet);
  }

  public int slot(int family, int labelSet) {
    return Slots.of(families.placement(family) + labelSets.placement(labelSet));
  }

  /**
   * Says that each series hash that follows is this plus a part that goes with its point's
   * attributes. That saves bytes, and any hash arrives as it was given. For the parts of a
   * histogram it is the hash of the whole; see {@link FamilyTraits#part}.
   */
  public void seriesBase(long base) {
    seriesBase = base;
  }

  /** The times of the samples that follow. A start of 0 means none. */
  public void times(long start, long time) {
    startNanos = start;
    timeNanos = time;
  }

  public void number(int family, int labelSet, long series, double value) {
    sample(Op.NUMBER, family, labelSet, series, Double.doubleToRawLongBits(value));
  }

  /**
   * A measurement that counts {@code weight} times, or a delta that is the sum of that many.
   * Returns a handle for {@link #addTo}.
   */
  public long weighted(int family, int labelSet, long series, double value, double weight) {
    int owner = sample(Op.WEIGHTED, family, labelSet, series, Double.doubleToRawLongBits(value));
    ByteWriter out = shares[owner].out;
    out.putDouble(weight);
    return (long) owner << 32 | (out.size() - 16);
  }

  /** Combines a further delta with one already written. */
  public void addTo(long handle, double value, double weight) {
    byte[] bytes = shares[(int) (handle >>> 32)].out.array();
    int at = (int) handle;
    Bytes.setDouble(bytes, at, Bytes.getDouble(bytes, at) + value);
    Bytes.setDouble(bytes, at + 8, Bytes.getDouble(bytes, at + 8) + weight);
  }

  public void stale(int family, int labelSet, long series) {
    sample(Op.STALE, family, labelSet, series, 0);
  }

  public void member(int family, int labelSet, long series, long memberHash) {
    sample(Op.MEMBER, family, labelSet, series, memberHash);
  }

  public void histogram(int family, int labelSet, long series, HistogramPoint point) {
    ByteWriter out = shares[sample(Op.HISTOGRAM, family, labelSet, series, 0)].out;
    int from = out.size();
    point.write(out);
    Bytes.setLong(out.array(), from - 8, out.size() - from);
  }

  /** Follows the sample that it belongs to. */
  public void exemplar(
      int family, int labelSet, long series, double value, long exemplarNanos, Labels labels) {
    scratch.clear();
    labels.encode(scratch);
    int owner = sample(Op.EXEMPLAR, family, labelSet, series, Double.doubleToRawLongBits(value));
    samples--;
    shares[owner].out.putLong(exemplarNanos);
    shares[owner].out.putSized(scratch.array(), 0, scratch.size());
  }

  public Ring ring() {
    return Objects.requireNonNull(ring, "begin() comes first");
  }

  public long samples() {
    return samples;
  }

  /** The memory in use. It visits every share, so ask now and then, not for each sample. */
  public long bytes() {
    long total = (long) families.bytes() + labelSets.bytes();
    for (ShareWriter share : shares) {
      total += share.out.size() + (long) Integer.BYTES * share.used.size();
    }
    return total;
  }

  /** All the shares together, each with its definitions. */
  public long sharesBytes() {
    long total = 0;
    for (ShareWriter share : shares) {
      total += share.wholeBytes();
    }
    return total;
  }

  /** 0 where that aggregator gets nothing. */
  public int shareBytes(int owner) {
    return Math.toIntExact(shares[owner].wholeBytes());
  }

  /** Appends one aggregator's share in the form that {@link ShareReader} reads. */
  public void writeShare(int owner, long sentMillis, ByteWriter frame) {
    finishSender();
    ShareWriter share = shares[owner];
    frame.putInt(ShareReader.HEADER_BYTES + shareBytes(owner));
    frame.putLong(requestId);
    frame.putLong(sentMillis);
    for (int i = 0; i < share.used.size(); i++) {
      writeDefinition(share.used.key(i), frame);
    }
    frame.put(share.out.array(), 0, share.out.size());
  }

  /** Copies out the definitions that {@link #writeBareShare} names. */
  public void writeDefinitions(RequestDefinitions into) {
    into.begin(families.count());
    for (int id = 0; id < families.count(); id++) {
      writeDefinition(RequestDefinitions.familyKey(id), into.draft());
      into.add();
    }
    for (int id = 0; id < labelSets.count(); id++) {
      writeDefinition(RequestDefinitions.labelSetKey(id), into.draft());
      into.add();
    }
  }

  /** Appends a share's entries, less its definitions, whose keys go to {@code keys}. */
  public void writeBareShare(int owner, IntConsumer keys, ByteWriter entries) {
    finishSender();
    ShareWriter share = shares[owner];
    for (int i = 0; i < share.used.size(); i++) {
      keys.accept(share.used.key(i));
    }
    entries.put(share.out.array(), 0, share.out.size());
  }

  private void writeDefinition(int key, ByteWriter out) {
    if (RequestDefinitions.isFamily(key)) {
      families.write(Codes.DEFINE_FAMILY, RequestDefinitions.id(key), out);
    } else {
      labelSets.write(Codes.DEFINE_LABELS, RequestDefinitions.id(key), out);
    }
  }

  private int sample(int op, int family, int labelSet, long series, long valueBits) {
    int owner = shares.length == 1 ? 0 : ring().owner(slot(family, labelSet));
    ShareWriter share = shares[owner];
    if (share.senderNumber() != senderNumber) {
      share.sender(senderNumber, senderHash, rulesLoadedMillis);
    }
    share.useFamily(family, families);
    // Weighted samples come from lines, where the metric changes too often for a base to pay.
    if (op != Op.WEIGHTED && (shares.length <= MAX_SHARES_FOR_GUESSES || parts.get(family))) {
      share.useSeriesBase(seriesBase);
    }
    share.useTimes(startNanos, timeNanos);
    share.sample(op, labelSet, labelSets, series, valueBits);
    samples++;
    return owner;
  }

  private void finishSender() {
    if (earliestStartNanos != 0 && senderNumber != 0) {
      for (ShareWriter share : shares) {
        if (share.senderNumber() == senderNumber) {
          share.setEarliestStart(earliestStartNanos);
        }
      }
    }
    earliestStartNanos = 0;
  }
}
