package dev.weir.aggregator.engine;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.limit.Relay;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.limits.SeriesLimits;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Puts a sample that gets no output of its own into the outbox, for its metric's overflow series. A
 * cumulative series keeps its row here and only its increments leave, so it can move between the
 * two at any time without a loss or a spike.
 */
final class Overflow {
  private static final byte[] LABEL = SeriesLimits.OVERFLOW_LABEL.getBytes(US_ASCII);
  private static final byte[] TRUE = "true".getBytes(US_ASCII);

  private final Sample sample;
  private final ShareReader reader;
  private final Labels labels = new Labels();
  private final Labels kept = new Labels();
  private final ByteWriter encoded = new ByteWriter();
  private final ByteWriter address = new ByteWriter();
  private SeriesLimits limits = SeriesLimits.NONE;
  private List<byte[]> keptNames = keptNames(limits);

  Overflow(Sample sample) {
    this.sample = sample;
    this.reader = sample.reader;
  }

  void increment(Account account, double value, double weight) {
    Relay relay = counted(account);
    if (relay != null) {
      relay.increment(sample.ownWindow(sample.plan()), reader.timeNanos(), value, weight);
    }
  }

  void histogram(Account account, HistogramPoint increase) {
    Relay relay = counted(account);
    if (relay != null) {
      relay.histogram(reader.timeNanos(), series(), increase);
    }
  }

  /** Sends the sample on as it is; of a histogram, only the fact that there was one. */
  void unchanged(Account account) {
    Relay relay = counted(account);
    if (relay != null && sample.op == Op.MEMBER) {
      relay.member(reader.timeNanos(), series(), reader.memberHash());
    } else if (relay != null) {
      double value = sample.isNumber() ? reader.value() : 0;
      relay.number(reader.timeNanos(), series(), value, reader.weight());
    }
  }

  /** Takes a gauge's series out of the overflow series. */
  void withdraw() {
    Relay relay = relay();
    if (relay != null) {
      relay.stale(reader.timeNanos(), series());
    }
  }

  private @Nullable Relay counted(Account account) {
    sample.state.overflows.count(account, sample.nowMillis);
    return relay();
  }

  // Two rules may give one input series two outputs of the same name.
  private long series() {
    return Hashes.combine(sample.inputSeries(), reader.identity());
  }

  private @Nullable Relay relay() {
    encodeLabels();
    address.clear();
    address.putSized(sample.plan().overflowRecipe());
    putField(FamilyView.Field.TENANT);
    address.putSized(encoded.array(), 0, encoded.size());
    putField(FamilyView.Field.HELP);
    putField(FamilyView.Field.UNIT);
    Relay relay = sample.state.outbox.relay(address);
    if (relay == null) {
      sample.drop(DropReason.SERIES_LIMIT, "too much overflowed at once");
    }
    return relay;
  }

  private void encodeLabels() {
    if (!limits.equals(sample.state.accounts.limits())) {
      limits = sample.state.accounts.limits();
      keptNames = keptNames(limits);
    }
    reader.outputLabels(labels);
    kept.clear();
    for (int i = 0; i < keptNames.size(); i++) {
      int index = labels.indexOf(keptNames.get(i));
      if (index >= 0) {
        kept.put(labels, index);
      }
    }
    kept.put(LABEL, TRUE, 0, TRUE.length);
    encoded.clear();
    kept.encode(encoded);
  }

  private void putField(FamilyView.Field field) {
    FamilyView family = reader.family();
    address.putSized(reader.bytes(), family.offset(field), family.length(field));
  }

  private static List<byte[]> keptNames(SeriesLimits limits) {
    return Stream.concat(Stream.of(Labels.NAME, "le"), limits.keptLabels().stream())
        .map(name -> name.getBytes(UTF_8))
        .toList();
  }
}
