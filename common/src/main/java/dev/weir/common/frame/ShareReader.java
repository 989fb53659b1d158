package dev.weir.common.frame;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.internal.Codes;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Slots;

/**
 * Reads one share in place. Reusable, for one thread; what it returns holds until the next call.
 *
 * <p>A share is its length (4 bytes), its request's id (8), when it was sent (8), and then the
 * entries that {@link Op} lists.
 */
public final class ShareReader {
  static final int HEADER_BYTES = 20;

  private final ByteReader in = new ByteReader();
  private final ByteReader detail = new ByteReader();
  private final DefinitionIndex families = new DefinitionIndex();
  private final DefinitionIndex labelSets = new DefinitionIndex();
  private final SeriesGuesses guesses = new SeriesGuesses();
  private final FamilyView family = new FamilyView();
  private final HistogramPoint histogram = new HistogramPoint();

  private long sentMillis;
  private long senderHash;
  private long senderStartNanos;
  private long rulesLoadedMillis;
  private int familyId;
  private int familyAt;
  private boolean familyIsViewed;
  private long familyIdentity;
  private long familyPlacement;
  private long startNanos;
  private long timeNanos;
  private int labelSetAt;
  private long series;
  private long valueBits;
  private double weight;
  private long exemplarNanos;

  /** The whole length of the share at {@code offset}. */
  public static int length(byte[] bytes, int offset) {
    return Bytes.getInt(bytes, offset);
  }

  /** 0 for a request without deltas. */
  public static long requestId(byte[] bytes, int offset) {
    return Bytes.getLong(bytes, offset + 4);
  }

  static long sentMillis(byte[] bytes, int offset) {
    return Bytes.getLong(bytes, offset + 12);
  }

  public void wrap(byte[] bytes, int offset) {
    in.wrap(bytes, offset, length(bytes, offset));
    in.skip(HEADER_BYTES - Long.BYTES);
    sentMillis = in.getLong();
    families.clear();
    labelSets.clear();
    familyAt = 0;
    guesses.base(0);
    familyIsViewed = false;
    senderHash = 0;
    startNanos = 0;
    timeNanos = 0;
  }

  /** Moves to the next sample, sender or change of family, and returns its {@link Op}. */
  public int next() {
    while (in.remaining() > 0) {
      int code = in.getByte();
      int op = code & Codes.MASK;
      if (op >= Op.NUMBER && op <= Op.EXEMPLAR) {
        readSample(code, op);
        return op;
      } else if (readContext(code)) {
        return op;
      }
    }
    return Op.END;
  }

  public byte[] bytes() {
    return in.array();
  }

  /** When the router sent the share, by its clock. A hint may be much older than its delivery. */
  public long sentMillis() {
    return sentMillis;
  }

  /** 0 where the samples have no sender. */
  public long senderHash() {
    return senderHash;
  }

  /** The earliest start among the sender's cumulative points; 0 if none had one. */
  public long senderStartNanos() {
    return senderStartNanos;
  }

  public long rulesLoadedMillis() {
    return rulesLoadedMillis;
  }

  /** A small number that names the current family within this share. */
  public int familyId() {
    return familyId;
  }

  public FamilyView family() {
    if (!familyIsViewed) {
      family.wrap(bytes(), families.offset(familyAt), families.length(familyAt));
      familyIsViewed = true;
    }
    return family;
  }

  /** The identity hash of the sample's output; see {@link OutputHashes}. */
  public long identity() {
    return familyIdentity + labelSets.identity(labelSetAt);
  }

  public int slot() {
    return Slots.of(placement());
  }

  /** The placement hash of the sample's output; see {@link OutputHashes}. */
  public long placement() {
    return familyPlacement + labelSets.placement(labelSetAt);
  }

  /** Replaces {@code into} with all the labels of the sample's output. */
  public void outputLabels(Labels into) {
    FamilyView view = family();
    into.clear();
    into.putEncoded(
        bytes(), view.offset(FamilyView.Field.LABELS), view.length(FamilyView.Field.LABELS));
    into.putEncoded(bytes(), labelSets.offset(labelSetAt), labelSets.length(labelSetAt));
  }

  /** Whether {@link #outputLabels} would encode to these bytes. It copies nothing. */
  public boolean outputLabelsAre(byte[] encoded) {
    return outputLabelsAre(encoded, encoded.length);
  }

  /** As above, for the start of an array. */
  public boolean outputLabelsAre(byte[] encoded, int length) {
    FamilyView view = family();
    int shared = view.offset(FamilyView.Field.LABELS);
    int sharedEnd = shared + view.length(FamilyView.Field.LABELS);
    int own = labelSets.offset(labelSetAt);
    int ownEnd = own + labelSets.length(labelSetAt);
    for (int at = 0; at < length; ) {
      int valueAt = at + 2 + Bytes.getU16(encoded, at);
      int end = valueAt + 2 + Bytes.getU16(encoded, valueAt);
      if (startsWith(own, ownEnd, encoded, at, end)) {
        own += end - at;
      } else if (startsWith(shared, sharedEnd, encoded, at, end)) {
        shared += end - at;
      } else {
        return false;
      }
      at = end;
    }
    return shared == sharedEnd && own == ownEnd;
  }

  public long series() {
    return series;
  }

  /** See {@link RequestWriter#seriesBase}. */
  public long seriesBase() {
    return guesses.base();
  }

  public long startNanos() {
    return startNanos;
  }

  public long timeNanos() {
    return timeNanos;
  }

  public double value() {
    return Double.longBitsToDouble(valueBits);
  }

  /** 1 unless the sample is {@link Op#WEIGHTED}. */
  public double weight() {
    return weight;
  }

  public long memberHash() {
    return valueBits;
  }

  /** Decodes the point of an {@link Op#HISTOGRAM}. */
  public HistogramPoint histogram() {
    detail.wrap(bytes(), histogramOffset(), histogramLength());
    histogram.read(detail);
    return histogram;
  }

  /** Where the point of an {@link Op#HISTOGRAM} lies in {@link #bytes}, still encoded. */
  public int histogramOffset() {
    return in.position() - histogramLength();
  }

  public int histogramLength() {
    return (int) valueBits;
  }

  public long exemplarNanos() {
    return exemplarNanos;
  }

  /** Replaces {@code into} with the labels of an {@link Op#EXEMPLAR}. */
  public void exemplarLabels(Labels into) {
    into.clear();
    into.putEncoded(bytes(), detail.position(), detail.remaining());
  }

  private boolean startsWith(int from, int limit, byte[] label, int labelFrom, int labelTo) {
    int length = labelTo - labelFrom;
    return length <= limit - from && Bytes.equal(bytes(), from, label, labelFrom, length);
  }

  private void readSample(int code, int op) {
    if (familyAt == 0) {
      throw new MalformedException("a sample without a family at byte " + in.position());
    }
    int labelSet = (code & Codes.SMALL_ID) != 0 ? in.getByte() : in.getInt();
    labelSetAt = labelSets.find(labelSet);
    if ((code & Codes.GUESSED_SERIES) != 0) {
      series = guesses.guess(labelSet);
    } else {
      series = in.getLong();
      guesses.learn(labelSet, series);
    }
    valueBits =
        (code & Codes.WHOLE_VALUE) != 0 ? Double.doubleToRawLongBits(in.getInt()) : in.getLong();
    weight = op == Op.WEIGHTED ? in.getDouble() : 1;
    if (op == Op.HISTOGRAM) {
      markDetail((int) valueBits);
    } else if (op == Op.EXEMPLAR) {
      exemplarNanos = in.getLong();
      markDetail(in.getLength());
    }
  }

  private void markDetail(int length) {
    detail.wrap(in.array(), in.skip(length), length);
  }

  /** Returns whether the caller is told of this entry. */
  private boolean readContext(int op) {
    switch (op) {
      case Op.SENDER -> {
        senderHash = in.getLong();
        senderStartNanos = in.getLong();
        rulesLoadedMillis = in.getLong();
      }
      case Op.FAMILY -> {
        familyId = in.getInt();
        familyIsViewed = false;
        familyAt = families.find(familyId);
        familyIdentity = families.identity(familyAt);
        familyPlacement = families.placement(familyAt);
      }
      case Codes.TIMES -> {
        startNanos = in.getLong();
        timeNanos = in.getLong();
      }
      case Codes.SERIES_BASE -> guesses.base(in.getLong());
      case Codes.DEFINE_FAMILY -> families.define(in);
      case Codes.DEFINE_LABELS -> labelSets.define(in);
      default ->
          throw new MalformedException("unknown entry " + op + " at byte " + (in.position() - 1));
    }
    return op == Op.SENDER || op == Op.FAMILY;
  }
}
