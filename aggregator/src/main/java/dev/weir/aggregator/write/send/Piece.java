package dev.weir.aggregator.write.send;

/**
 * The samples of a batch that go as one request.
 *
 * @param from the first, counting from 0 in the order in which they were written
 * @param to the one after the last
 * @param zerosOnly whether it leaves out all but the samples that a series starts from
 */
record Piece(int from, int to, boolean zerosOnly) {
  static Piece whole(int samples) {
    return new Piece(0, samples, false);
  }

  Piece firstHalf() {
    return new Piece(from, middle(), zerosOnly);
  }

  Piece secondHalf() {
    return new Piece(middle(), to, zerosOnly);
  }

  Piece zeros() {
    return new Piece(from, to, true);
  }

  boolean covers(long sample) {
    return sample >= from && sample < to;
  }

  private int middle() {
    return (from + to) >>> 1;
  }
}
