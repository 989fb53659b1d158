package dev.weir.cli.internal.examples;

import dev.weir.common.config.Config;
import dev.weir.common.frame.SampleType;
import dev.weir.common.rules.Source;
import dev.weir.query.internal.promql.PromQl;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A configuration, what is sent to it, and all that it should write.
 *
 * @param place the file, line and name
 * @param expected by series, as {@link Series#toString} spells them
 */
public record Example(
    String place,
    Config config,
    long startMillis,
    List<Send> sends,
    Map<String, List<BigDecimal>> expected) {
  /** A series, with its tenant or an empty one. */
  public record Series(String name, Map<String, String> labels, String tenant) {
    @Override
    public String toString() {
      String text =
          new TreeMap<>(labels)
              .entrySet().stream()
                  .map(label -> label.getKey() + "=" + PromQl.quote(label.getValue()))
                  .collect(Collectors.joining(",", name + "{", "}"));
      return tenant.isEmpty() ? text : text + " tenant=" + tenant;
    }
  }

  /** Some samples of one series, sent so long after the start. */
  public record Send(
      long afterMillis, Series series, SampleType type, Source source, List<Double> values) {}
}
