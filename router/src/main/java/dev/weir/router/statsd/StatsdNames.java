package dev.weir.router.statsd;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.config.StatsdConfig;
import dev.weir.router.lines.CharacterMap;
import dev.weir.router.lines.Text;

/** Spells a StatsD name as a store takes it. */
final class StatsdNames {
  private final byte[] prefix;
  private final CharacterMap characters;

  StatsdNames(StatsdConfig config) {
    prefix = Text.of(config.prefix().isEmpty() ? "" : config.prefix() + ".");
    characters = CharacterMap.forNames(config.nameCharacters()).mergingDashes(config.mergeDashes());
  }

  void append(ByteWriter sent, Mappings.Result mapping, ByteWriter out) {
    characters.append(prefix, 0, prefix.length, out);
    if (mapping.name().length > 0) {
      characters.append(mapping.name(), 0, mapping.name().length, out);
    } else {
      characters.append(sent.array(), 0, sent.size(), out);
    }
  }
}
