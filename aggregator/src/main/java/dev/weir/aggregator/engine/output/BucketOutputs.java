package dev.weir.aggregator.engine.output;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.primitives.Doubles;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Finds the outputs that are buckets of one histogram, where each is a series of its own. */
final class BucketOutputs {
  private static final byte[] LE = "le".getBytes(US_ASCII);
  private static final Comparator<Output> BY_BOUND =
      Comparator.comparingDouble(Output::bound).thenComparingInt(Output::number);

  private final OutputTable table;
  private final Labels labels = new Labels();
  private final ByteWriter own = new ByteWriter();
  private final ByteWriter other = new ByteWriter();

  BucketOutputs(OutputTable table) {
    this.table = table;
  }

  /** NaN if it is no bucket. A rule may have put more after the name's {@code _bucket}. */
  double boundOf(Output output) {
    if (!output.metric().info().family().contains("_bucket")) {
      return Double.NaN;
    }
    int le = decode(output);
    return le < 0 ? Double.NaN : parse(labels.value(le));
  }

  /** By rising bound, and of equal ones the oldest first. The output need not be in the table. */
  Output[] of(Output output) {
    withoutBound(output, own);
    List<Output> found = new ArrayList<>();
    for (Output at = table.firstOfKin(output.kinHash()); at != null; at = table.nextOfKin(at)) {
      if (at.kinHash() == output.kinHash()
          && !Double.isNaN(at.bound())
          && at.account().equals(output.account())) {
        withoutBound(at, other);
        if (Arrays.equals(own.array(), 0, own.size(), other.array(), 0, other.size())) {
          found.add(at);
        }
      }
    }
    found.sort(BY_BOUND);
    return found.toArray(Output[]::new);
  }

  private void withoutBound(Output output, ByteWriter into) {
    labels.remove(decode(output));
    into.clear();
    labels.encode(into);
  }

  /** Returns the index of {@code le}. */
  private int decode(Output output) {
    labels.clear();
    labels.putEncoded(output.labels(), 0, output.labelsLength());
    return labels.indexOf(LE);
  }

  private static double parse(String text) {
    String unsigned = text.startsWith("+") ? text.substring(1) : text;
    if (Ascii.equalsIgnoreCase(unsigned, "inf") || Ascii.equalsIgnoreCase(unsigned, "infinity")) {
      return Double.POSITIVE_INFINITY;
    }
    // Java would also take the d or f of a literal. Adding 0 turns -0 into 0.
    Double number =
        CharMatcher.anyOf("0123456789+-.eE").matchesAllOf(text) ? Doubles.tryParse(text) : null;
    return number == null ? Double.NaN : number + 0.0;
  }
}
