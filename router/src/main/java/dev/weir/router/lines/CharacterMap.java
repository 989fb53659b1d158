package dev.weir.router.lines;

import com.google.common.base.Utf8;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import java.util.Map;

/** Rewrites UTF-8 text a character at a time. */
public final class CharacterMap {
  private static final int FIRST_CONTINUATION = 0x80;
  private static final int FIRST_LEAD = 0xc0;

  // Null for a byte that stays as it is.
  private final byte[][] replacements = new byte[256][];
  private final boolean forNames;

  private final Map<Character, String> chosen;
  private final boolean mergesDashes;

  private CharacterMap(Map<Character, String> chosen, boolean forNames, boolean mergesDashes) {
    this.chosen = chosen;
    this.mergesDashes = mergesDashes;
    this.forNames = forNames;
    for (int b = 0; b < replacements.length; b++) {
      String replacement = chosen.get((char) b);
      if (replacement != null) {
        replacements[b] = Text.of(replacement);
      } else if (forNames && !isNameCharacter(b)) {
        replacements[b] = b >= FIRST_CONTINUATION && b < FIRST_LEAD ? Bytes.EMPTY : Text.of("_");
      }
    }
  }

  /** Makes only the chosen replacements. */
  public static CharacterMap of(Map<Character, String> chosen) {
    return new CharacterMap(chosen, false, false);
  }

  /**
   * Makes the chosen replacements, and an underscore of all else that a metric's name cannot hold.
   */
  public static CharacterMap forNames(Map<Character, String> chosen) {
    return new CharacterMap(chosen, true, false);
  }

  /** The same, but for whether a run of dashes counts as one. */
  public CharacterMap mergingDashes(boolean merges) {
    return new CharacterMap(chosen, forNames, merges);
  }

  /** Whether this could be a name at all: binary junk would otherwise become underscores. */
  public static boolean isPrintable(byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      if (bytes[at] >= 0 && bytes[at] < ' ') {
        return false;
      }
    }
    return from < to && Utf8.isWellFormed(bytes, from, to - from);
  }

  public void append(byte[] bytes, int from, int to, ByteWriter out) {
    if (forNames && out.size() == 0 && from < to && isDigit(bytes[from])) {
      out.putByte('_');
    }
    int copied = from;
    for (int at = from; at < to; at++) {
      byte[] replacement = replacements[bytes[at] & 0xff];
      if (mergesDashes && bytes[at] == '-' && at > from && bytes[at - 1] == '-') {
        replacement = Bytes.EMPTY;
      }
      if (replacement != null) {
        out.put(bytes, copied, at - copied);
        out.put(replacement);
        copied = at + 1;
      }
    }
    out.put(bytes, copied, to - copied);
  }

  private static boolean isNameCharacter(int b) {
    return isDigit(b) || (b >= 'a' && b <= 'z') || (b >= 'A' && b <= 'Z') || b == '_' || b == ':';
  }

  private static boolean isDigit(int b) {
    return b >= '0' && b <= '9';
  }
}
