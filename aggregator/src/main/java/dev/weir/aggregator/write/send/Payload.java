package dev.weir.aggregator.write.send;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.weir.aggregator.write.encode.Batch;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.proto.remotewrite.v1.Histogram;
import dev.weir.proto.remotewrite.v1.Sample;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.xerial.snappy.Snappy;

/**
 * A batch with its bytes, from which a piece can be cut. Only a store's refusal leads to that, so
 * it allocates freely. Labels and samples are copied unread, and stay the same bit for bit.
 */
@SuppressWarnings("ArrayRecordComponent") // Handed over, never compared.
record Payload(Batch batch, byte[] bytes) {
  private static final int SAMPLES = TimeSeries.SAMPLES_FIELD_NUMBER;
  private static final int HISTOGRAMS = TimeSeries.HISTOGRAMS_FIELD_NUMBER;

  /** The remote write 1.0 request. */
  byte[] v1Body() {
    return batch.bodyBytes() == bytes.length ? bytes : Arrays.copyOf(bytes, batch.bodyBytes());
  }

  /** The same piece always gives the same bytes. It may turn out to hold no samples. */
  Payload cut(Piece piece) throws IOException {
    if (piece.equals(Piece.whole(batch.samples()))) {
      return this;
    }
    UnknownFieldSet request = UnknownFieldSet.parseFrom(Snappy.uncompress(v1Body()));
    byte[] annex = Arrays.copyOfRange(bytes, batch.bodyBytes(), bytes.length);
    Cut cut = new Cut(piece, annex.length == 0 ? annex : Snappy.uncompress(annex));
    for (ByteString series : fields(request, WriteRequest.TIMESERIES_FIELD_NUMBER)) {
      cut.addSeries(UnknownFieldSet.parseFrom(series));
    }
    cut.addMetadata(fields(request, WriteRequest.METADATA_FIELD_NUMBER));
    return cut.finish(batch);
  }

  private static List<ByteString> fields(UnknownFieldSet message, int number) {
    return message.getField(number).getLengthDelimitedList();
  }

  private static void put(ByteWriter out, int number, ByteString message) {
    out.putVarint(number << 3 | 2);
    out.putSized(message.toByteArray(), 0, message.size());
  }

  /** Copies what belongs to a piece, while the batch's series and annex are read side by side. */
  private static final class Cut {
    private final Piece piece;
    private final ByteReader annex;
    private final List<ByteString> descriptions = new ArrayList<>();
    private final Map<ByteString, Integer> keptDescriptions = new LinkedHashMap<>();
    private final ByteWriter keptBody = new ByteWriter();
    private final ByteWriter keptAnnex = new ByteWriter();
    private int passed;
    private int kept;

    Cut(Piece piece, byte[] annex) {
      this.piece = piece;
      this.annex = new ByteReader(annex);
    }

    void addSeries(UnknownFieldSet series) throws IOException {
      boolean annexed = annex.remaining() > 0;
      long startMillis = annexed ? annex.getVarint() : 0;
      ByteString description = annexed ? nextDescription() : ByteString.EMPTY;
      int kind = series.hasField(HISTOGRAMS) ? HISTOGRAMS : SAMPLES;
      List<ByteString> samples = fields(series, kind);

      ByteWriter out = new ByteWriter();
      for (ByteString label : fields(series, TimeSeries.LABELS_FIELD_NUMBER)) {
        put(out, TimeSeries.LABELS_FIELD_NUMBER, label);
      }
      int keptBefore = kept;
      for (int i = 0; i < samples.size(); i++) {
        if (piece.covers(passed + i)
            && (!piece.zerosOnly() || timeOf(samples.get(i), kind) == startMillis)) {
          put(out, kind, samples.get(i));
          kept++;
        }
      }
      if (kept > keptBefore) {
        int exemplars = TimeSeries.EXEMPLARS_FIELD_NUMBER;
        spread(out, exemplars, fields(series, exemplars), passed, samples.size());
        put(keptBody, WriteRequest.TIMESERIES_FIELD_NUMBER, ByteString.copyFrom(out.toArray()));
        if (annexed) {
          keepInAnnex(startMillis, description);
        }
      }
      passed += samples.size();
    }

    void addMetadata(List<ByteString> metadata) {
      spread(keptBody, WriteRequest.METADATA_FIELD_NUMBER, metadata, 0, passed);
    }

    Payload finish(Batch whole) throws IOException {
      ByteWriter out = new ByteWriter();
      out.put(Snappy.compress(keptBody.toArray()));
      Batch batch = new Batch(whole.tenant(), kept, whole.barrier(), out.size());
      if (keptAnnex.size() > 0) {
        out.put(Snappy.compress(keptAnnex.toArray()));
      }
      return new Payload(batch, out.toArray());
    }

    /** Deals extras out evenly over their samples, so that halving a piece halves them too. */
    private void spread(ByteWriter out, int field, List<ByteString> extras, int first, int count) {
      for (int i = 0; i < extras.size() && !piece.zerosOnly(); i++) {
        if (piece.covers(first + (long) i * count / extras.size())) {
          put(out, field, extras.get(i));
        }
      }
    }

    private ByteString nextDescription() {
      int number = (int) annex.getVarint();
      if (number == descriptions.size()) {
        int at = annex.skip(1); // The type, then help and unit.
        annex.skip(annex.getLength());
        annex.skip(annex.getLength());
        descriptions.add(ByteString.copyFrom(annex.array(), at, annex.position() - at));
      }
      return descriptions.get(number);
    }

    private void keepInAnnex(long startMillis, ByteString description) {
      int next = keptDescriptions.size();
      int number = keptDescriptions.computeIfAbsent(description, first -> next);
      keptAnnex.putVarint(startMillis);
      keptAnnex.putVarint(number);
      if (number == next) {
        keptAnnex.put(description.toByteArray());
      }
    }

    private static long timeOf(ByteString sample, int kind) throws IOException {
      return kind == SAMPLES
          ? Sample.parseFrom(sample).getTimestamp()
          : Histogram.parseFrom(sample).getTimestamp();
    }
  }
}
