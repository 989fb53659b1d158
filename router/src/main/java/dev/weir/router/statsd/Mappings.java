package dev.weir.router.statsd;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.config.StatsdConfig;
import dev.weir.common.config.StatsdMapping;
import dev.weir.common.labels.Labels;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.relabel.Regex;
import dev.weir.router.lines.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Applies {@code statsd.mappings} to dotted names, and remembers the results. */
final class Mappings {
  private static final int MAX_REMEMBERED = Heap.scaled(100_000);
  private static final int MAX_REMEMBERED_BYTES = Heap.scaled(8 << 20);

  /**
   * What a name maps to.
   *
   * @param name empty to keep the name
   * @param labels encoded as by {@link Labels#encode}
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Result(
      boolean dropped, byte[] name, byte[] labels, boolean honorLabels, double scale, byte[] help) {
    static final Result UNCHANGED =
        new Result(false, Bytes.EMPTY, Bytes.EMPTY, false, 1, Bytes.EMPTY);
    static final Result DROPPED = new Result(true, Bytes.EMPTY, Bytes.EMPTY, false, 1, Bytes.EMPTY);
  }

  private final List<StatsdMapping> mappings;
  private final Result unmatched;
  private final KeyTable names = new KeyTable();
  private final List<Result> results = new ArrayList<>();
  private final ByteWriter key = new ByteWriter();

  Mappings(StatsdConfig config) {
    mappings = config.mappings();
    unmatched = config.dropUnmapped() ? Result.DROPPED : Result.UNCHANGED;
  }

  Result of(ByteWriter name, LineType type) {
    if (mappings.isEmpty()) {
      return unmatched;
    }
    key.clear();
    key.putByte(type.mappingType.ordinal());
    key.put(name.array(), 0, name.size());
    int known = names.find(key.array(), key.size());
    if (known != KeyTable.ABSENT) {
      return results.get(known);
    }
    if (names.size() == MAX_REMEMBERED || names.bytes() > MAX_REMEMBERED_BYTES) {
      names.clear();
      results.clear();
    }
    Result result = firstMatch(new String(name.array(), 0, name.size(), UTF_8), type.mappingType);
    names.add(key.array(), key.size());
    results.add(result);
    return result;
  }

  private Result firstMatch(String name, StatsdMapping.Type type) {
    for (StatsdMapping mapping : mappings) {
      if (name.startsWith(mapping.literalPrefix()) && mapping.type().orElse(type) == type) {
        Optional<Regex.Captures> captures = mapping.pattern().match(name);
        if (captures.isPresent()) {
          return apply(mapping, captures.get());
        }
      }
    }
    return unmatched;
  }

  private static Result apply(StatsdMapping mapping, Regex.Captures captures) {
    if (mapping.action() == StatsdMapping.Action.DROP) {
      return Result.DROPPED;
    }
    Labels labels = new Labels();
    mapping.labels().forEach((label, template) -> labels.put(label, captures.expand(template)));
    ByteWriter encoded = new ByteWriter();
    labels.encode(encoded);
    return new Result(
        false,
        Text.of(captures.expand(mapping.name())),
        encoded.toArray(),
        mapping.honorLabels(),
        mapping.scale(),
        Text.of(mapping.help()));
  }
}
