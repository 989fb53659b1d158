package dev.weir.common.usage;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.frame.SampleType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What a router saw of one flow since it last reported. The fields are sent in this order; each
 * entry of a list or map follows a true byte, and a false one ends them.
 *
 * @param width the series that a store makes of its widest point: over 1 for classic histograms
 * @param values of each label that the inputs had
 */
public record FlowUsage(
    Flow flow,
    long samples,
    int width,
    Distinct inputs,
    Map<String, Distinct> values,
    List<Outputs> views,
    List<SampleType> types) {

  private static final int WIDTH_BITS = 16;
  private static final int MAX_WIDTH = (1 << WIDTH_BITS) - 1;

  /** A flow whose types are not known. */
  public FlowUsage(
      Flow flow,
      long samples,
      int width,
      Distinct inputs,
      Map<String, Distinct> values,
      List<Outputs> views) {
    this(flow, samples, width, inputs, values, views, List.of());
  }

  /**
   * The types, a bit for each, are sent in the width's field. Its sign says so, and makes a keeper
   * that knows nothing of them take the width for 1.
   */
  public static int packWidth(int width, int typeBits) {
    return typeBits == 0
        ? width
        : Integer.MIN_VALUE | (typeBits << WIDTH_BITS) | Math.min(width, MAX_WIDTH);
  }

  /**
   * One view's outputs.
   *
   * @param without for each label that some of them have, the outputs that would be left without it
   */
  public record Outputs(View view, Distinct outputs, Map<String, Distinct> without) {}

  public static FlowUsage read(ByteReader in) {
    Flow flow = Flow.read(in);
    long samples = in.getVarint();
    int width = in.getInt();
    Distinct inputs = Distinct.read(in);
    Map<String, Distinct> values = readByLabel(in);
    List<Outputs> views = new ArrayList<>();
    while (in.getBoolean()) {
      views.add(new Outputs(View.read(in), Distinct.read(in), readByLabel(in)));
    }
    List<SampleType> types =
        Stream.of(SampleType.values())
            .filter(type -> width < 0 && ((width >> (WIDTH_BITS + type.ordinal())) & 1) != 0)
            .toList();
    return new FlowUsage(
        flow, samples, width < 0 ? width & MAX_WIDTH : width, inputs, values, views, types);
  }

  private static Map<String, Distinct> readByLabel(ByteReader in) {
    Map<String, Distinct> byLabel = new HashMap<>();
    while (in.getBoolean()) {
      byLabel.put(in.getString(), Distinct.read(in));
    }
    return byLabel;
  }
}
