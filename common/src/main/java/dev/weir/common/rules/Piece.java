package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

/**
 * Literal bytes that a value must hold to match a pattern, and where.
 *
 * @param chars one char for each byte, so that pieces compare by content
 */
record Piece(String chars, Place place) {
  /** What every value holds: for a filter that needs the label but has no literal to go by. */
  static final Piece ANY_VALUE = new Piece("", Place.ANYWHERE);

  enum Place {
    WHOLE,
    START,
    END,
    ANYWHERE
  }

  static Piece of(byte[] bytes, boolean atStart, boolean atEnd) {
    Place place =
        atStart ? (atEnd ? Place.WHOLE : Place.START) : (atEnd ? Place.END : Place.ANYWHERE);
    return new Piece(new String(bytes, ISO_8859_1), place);
  }

  byte[] bytesBackwards() {
    return new StringBuilder(chars).reverse().toString().getBytes(ISO_8859_1);
  }

  byte[] bytes() {
    return chars.getBytes(ISO_8859_1);
  }
}
