package dev.weir.aggregator.write.encode;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;

/** Makes the remote write 2.0 body of a batch. The same batch always gives the same bytes. */
public final class V2Converter {
  private static final int REQUEST_SERIES = 5;
  private static final int LABEL_REFS = 1;
  private static final int SERIES_SAMPLES = 2;
  private static final int SERIES_HISTOGRAMS = 3;
  private static final int SERIES_EXEMPLARS = 4;
  private static final int SERIES_METADATA = 5;
  private static final int SAMPLE_START = 3;
  private static final int HISTOGRAM_START = 17;
  private static final int METADATA_TYPE = 1;
  private static final int METADATA_HELP = 3;
  private static final int METADATA_UNIT = 4;
  // Type, help and unit.
  private static final int DESCRIPTION_BYTES = 3 * Integer.BYTES;

  private final ByteWriter plainBody = new ByteWriter();
  private final ByteWriter plainAnnex = new ByteWriter();
  private final ByteReader in = new ByteReader();
  private final ByteReader annex = new ByteReader();
  private final ByteWriter descriptions = new ByteWriter();
  private final ByteWriter request = new ByteWriter();
  private final SymbolTable symbols = new SymbolTable(request);
  private final ByteWriter out = new ByteWriter();

  /** A batch queued without an annex gives series with neither start nor metadata. */
  public byte[] convert(Batch batch, byte[] payload) {
    SnappyCompressor.expand(payload, 0, batch.bodyBytes(), plainBody);
    SnappyCompressor.expand(
        payload, batch.bodyBytes(), payload.length - batch.bodyBytes(), plainAnnex);
    in.wrap(plainBody.array(), 0, plainBody.size());
    annex.wrap(plainAnnex.array(), 0, plainAnnex.size());
    descriptions.clear();
    symbols.reset();
    out.clear();
    while (nextFieldIs(V1.REQUEST_SERIES, plainBody.size())) {
      convertSeries(enterField());
    }
    request.put(out.array(), 0, out.size());
    out.clear();
    SnappyCompressor.append(request, out);
    return out.toArray();
  }

  private void convertSeries(int end) {
    boolean annexed = annex.remaining() > 0;
    long startMillis = annexed ? annex.getVarint() : 0;
    int series = Protobuf.begin(out, REQUEST_SERIES);
    convertLabels(end);
    while (in.position() < end) {
      if (nextFieldIs(V1.SERIES_SAMPLES, end)) {
        copyWithStart(SERIES_SAMPLES, SAMPLE_START, startMillis);
      } else if (nextFieldIs(V1.SERIES_HISTOGRAMS, end)) {
        copyWithStart(SERIES_HISTOGRAMS, HISTOGRAM_START, startMillis);
      } else {
        convertExemplar(enterField());
      }
    }
    if (annexed) {
      putMetadata((int) annex.getVarint() * DESCRIPTION_BYTES);
    }
    Protobuf.end(out, series);
  }

  private void convertLabels(int end) {
    if (!nextFieldIs(V1.LABELS, end)) {
      return;
    }
    int refs = Protobuf.begin(out, LABEL_REFS);
    while (nextFieldIs(V1.LABELS, end)) {
      for (int labelEnd = enterField(); in.position() < labelEnd; ) {
        in.skip(1);
        out.putVarint(symbol(in));
      }
    }
    Protobuf.end(out, refs);
  }

  /** Samples and histograms are the same in both versions, but for the start. */
  private void copyWithStart(int field, int startField, long startMillis) {
    int message = Protobuf.begin(out, field);
    copyUpTo(enterField());
    Protobuf.putVarint(out, startField, startMillis);
    Protobuf.end(out, message);
  }

  private void convertExemplar(int end) {
    int exemplar = Protobuf.begin(out, SERIES_EXEMPLARS);
    convertLabels(end);
    copyUpTo(end);
    Protobuf.end(out, exemplar);
  }

  private void putMetadata(int descriptionAt) {
    if (descriptionAt == descriptions.size()) {
      descriptions.putInt(annex.getByte());
      descriptions.putInt(symbol(annex));
      descriptions.putInt(symbol(annex));
    }
    byte[] known = descriptions.array();
    int metadata = Protobuf.begin(out, SERIES_METADATA);
    Protobuf.putVarint(out, METADATA_TYPE, Bytes.getInt(known, descriptionAt));
    Protobuf.putVarint(out, METADATA_HELP, Bytes.getInt(known, descriptionAt + Integer.BYTES));
    Protobuf.putVarint(out, METADATA_UNIT, Bytes.getInt(known, descriptionAt + 2 * Integer.BYTES));
    Protobuf.end(out, metadata);
  }

  private int symbol(ByteReader from) {
    int length = from.getLength();
    return symbols.numberOf(from.array(), from.skip(length), length);
  }

  // Every tag that is looked at here takes one byte.
  private boolean nextFieldIs(int field, int end) {
    return in.position() < end && in.array()[in.position()] == (field << 3 | Protobuf.DELIMITED);
  }

  /** Moves past a tag and a length, and returns where the field ends. */
  private int enterField() {
    in.skip(1);
    int length = in.getLength();
    return in.position() + length;
  }

  private void copyUpTo(int end) {
    int length = end - in.position();
    out.put(in.array(), in.skip(length), length);
  }
}
