package dev.weir.common.usage;

import dev.weir.common.bytes.ByteReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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
    List<Outputs> views) {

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
    return new FlowUsage(flow, samples, width, inputs, values, views);
  }

  private static Map<String, Distinct> readByLabel(ByteReader in) {
    Map<String, Distinct> byLabel = new HashMap<>();
    while (in.getBoolean()) {
      byLabel.put(in.getString(), Distinct.read(in));
    }
    return byLabel;
  }
}
