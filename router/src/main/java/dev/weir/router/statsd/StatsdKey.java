package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.StatsdConfig;
import dev.weir.common.hash.Hashes;
import dev.weir.router.lines.Text;
import dev.weir.router.lines.internal.LineKey;
import java.util.function.Supplier;

/**
 * A gauge goes by its name alone, since its tags can be written in many ways. Other lines add up in
 * any order, so their fields count too, which spreads a busy metric over the parsers.
 */
final class StatsdKey implements LineKey {
  private final Supplier<StatsdConfig> config;
  private final ByteWriter name = new ByteWriter();
  private String pathTagPrefix = "";
  private TaggedName names = new TaggedName(pathTagPrefix);

  StatsdKey(Supplier<StatsdConfig> config) {
    this.config = config;
  }

  @Override
  public long of(byte[] bytes, int from, int to) {
    boolean check = Text.startsWith(bytes, from, to, ChecksAndEvents.SERVICE_CHECK);
    int nameFrom = check ? from + ChecksAndEvents.SERVICE_CHECK.length : from;
    int bar = Text.find(bytes, nameFrom, to, '|');
    int nameTo = Text.find(bytes, nameFrom, bar, ':');
    return check || hasGauge(bytes, bar, to)
        ? bareName(bytes, nameFrom, nameTo)
        : Hashes.of(bytes, from, nameTo - from) + Hashes.of(bytes, bar, to - bar);
  }

  /**
   * In plain StatsD a line may have several types, as in {@code m:1|c:2|g}, but none after tags.
   */
  private static boolean hasGauge(byte[] bytes, int firstBar, int to) {
    for (int bar = firstBar;
        bar + 1 < to && bytes[bar + 1] != '#';
        bar = Text.find(bytes, bar + 1, to, '|')) {
      if (bytes[bar + 1] == 'g') {
        return true;
      }
    }
    return false;
  }

  private long bareName(byte[] bytes, int from, int to) {
    String newest = config.get().pathTagPrefix();
    if (!newest.equals(pathTagPrefix)) {
      pathTagPrefix = newest;
      names = new TaggedName(newest);
    }
    return names.split(bytes, from, to, name, null) ? Hashes.of(name.array(), 0, name.size()) : 0;
  }
}
