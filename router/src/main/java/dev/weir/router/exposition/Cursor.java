package dev.weir.router.exposition;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.router.lines.Decimals;
import dev.weir.router.lines.Text;

/** A position within one line, and the tokens that can be read there. */
final class Cursor {
  private byte[] bytes = Bytes.EMPTY;
  private int at;
  private int end;
  private int wordFrom;
  private int wordTo;
  private double number;

  void wrap(byte[] line, int from, int to) {
    bytes = line;
    at = from;
    end = to;
  }

  /** Passes blanks, and tells whether the line ends there. */
  boolean atEnd() {
    while (at < end && Text.isBlank(bytes[at])) {
      at++;
    }
    return at == end;
  }

  boolean sees(char wanted) {
    return !atEnd() && bytes[at] == wanted;
  }

  boolean takes(char wanted) {
    boolean seen = sees(wanted);
    at += seen ? 1 : 0;
    return seen;
  }

  /**
   * Reads a name, bare or quoted. What a store would refuse in a quoted one becomes an underscore.
   */
  boolean name(boolean ofMetric, ByteWriter into) {
    if (sees('"')) {
      return quoted(into) && underscore(ofMetric, into);
    }
    int from = at;
    while (at < end && isNamePart(bytes[at], ofMetric, at == from)) {
      at++;
    }
    into.clear();
    into.put(bytes, from, at - from);
    return at > from;
  }

  boolean quoted(ByteWriter into) {
    return takes('"') && unescape(true, into);
  }

  /** Reads all that is left. */
  void rest(ByteWriter into) {
    var unused = atEnd();
    unescape(false, into);
  }

  /** Reads up to the next blank, for {@link #wordIs}. */
  void word() {
    var unused = atEnd();
    wordFrom = at;
    while (at < end && !Text.isBlank(bytes[at])) {
      at++;
    }
    wordTo = at;
  }

  /** Whether the last word is this lower-case one, in any case. */
  boolean wordIs(String wanted) {
    return matches(wordFrom, wanted);
  }

  /** Reads a word, and tells whether it is a number, which {@link #number} then gives. */
  boolean readNumber() {
    word();
    number = Decimals.parse(bytes, wordFrom, wordTo);
    if (!Double.isNaN(number) || wordIs("nan")) {
      return true;
    }
    int sign = wordFrom < wordTo ? bytes[wordFrom] : 0;
    int unsigned = sign == '+' || sign == '-' ? wordFrom + 1 : wordFrom;
    number = sign == '-' ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    return matches(unsigned, "inf") || matches(unsigned, "infinity");
  }

  double number() {
    return number;
  }

  private boolean matches(int from, String wanted) {
    boolean same = wordTo - from == wanted.length();
    for (int i = 0; same && i < wanted.length(); i++) {
      same = Character.toLowerCase(bytes[from + i] & 0xff) == wanted.charAt(i);
    }
    return same;
  }

  /** Returns whether it met the closing quote. An unknown escape stays as it is written. */
  private boolean unescape(boolean untilQuote, ByteWriter into) {
    into.clear();
    int from = at;
    for (; at < end; at++) {
      if (bytes[at] == '"' && untilQuote) {
        into.put(bytes, from, at++ - from);
        return true;
      }
      int escaped = bytes[at] == '\\' && at + 1 < end ? bytes[at + 1] : 0;
      if (escaped == 'n' || escaped == '"' || escaped == '\\') {
        into.put(bytes, from, at - from);
        into.putByte(escaped == 'n' ? '\n' : escaped);
        from = ++at + 1;
      }
    }
    into.put(bytes, from, end - from);
    return false;
  }

  private static boolean underscore(boolean ofMetric, ByteWriter name) {
    byte[] text = name.array();
    int length = 0;
    for (int i = 0; i < name.size(); i++) {
      boolean continuesCharacter = (text[i] & 0xc0) == 0x80;
      if (!continuesCharacter) {
        text[length] = isNamePart(text[i], ofMetric, length == 0) ? text[i] : (byte) '_';
        length++;
      }
    }
    name.truncate(length);
    return length > 0;
  }

  private static boolean isNamePart(byte c, boolean ofMetric, boolean first) {
    return (c >= 'a' && c <= 'z')
        || c == '_'
        || (c >= 'A' && c <= 'Z')
        || (c >= '0' && c <= '9' && !first)
        || (c == ':' && ofMetric);
  }
}
