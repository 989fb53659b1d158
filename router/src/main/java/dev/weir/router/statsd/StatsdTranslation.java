package dev.weir.router.statsd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.StatsdConfig;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.router.lines.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The series that the rules see for a StatsD name and its tags, after the prefix and mappings. */
public record StatsdTranslation(String name, Map<String, String> labels, SampleType type) {
  /** Empty if the mappings drop it. A type that StatsD lacks is taken for a counter. */
  public static Optional<StatsdTranslation> of(
      String name, Map<String, String> tags, SampleType type, StatsdConfig config) {
    LineType line =
        Stream.of(LineType.values())
            .filter(each -> each.sampleType == type)
            .findFirst()
            .orElse(LineType.COUNT);
    ByteWriter sent = new ByteWriter();
    sent.put(Text.of(name));
    Mappings.Result mapping = new Mappings(config).of(sent, line);
    if (mapping.dropped()) {
      return Optional.empty();
    }
    ByteWriter written = new ByteWriter();
    new StatsdNames(config).append(sent, mapping, written);
    Labels mapped = new Labels();
    mapped.putEncoded(mapping.labels(), 0, mapping.labels().length);
    Map<String, String> labels = new LinkedHashMap<>(tags);
    mapped.toMap().forEach(mapping.honorLabels() ? labels::putIfAbsent : labels::put);
    labels.putAll(config.labels());
    return Optional.of(
        new StatsdTranslation(new String(written.toArray(), UTF_8), labels, line.sampleType));
  }
}
