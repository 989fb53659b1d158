package dev.weir.aggregator.write.send;

import dev.weir.aggregator.write.queue.QueuedBatch;
import java.io.IOException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * A batch from its first attempt until it is settled. Its bytes stay on disk between attempts. It
 * goes as one request, unless the store's answers call for several, which then go one at a time.
 */
final class Delivery {
  final TenantCursor lane;
  final QueuedBatch queued;

  /** Whether batches settled before this one may hold its series. */
  final boolean followsOthers;

  int failedAttempts;

  /** Set once the store has answered this piece's 2.0 form in a way that leaves doubt. */
  boolean needsV1;

  // Of the attempt under way.
  boolean v2;
  boolean probe;
  int bodyBytes;
  private int samples;

  // What is left to send, in order. The first is the piece under way.
  private final ArrayDeque<Piece> pieces = new ArrayDeque<>(1);

  Delivery(TenantCursor lane, QueuedBatch queued, boolean followsOthers) {
    this.followsOthers = followsOthers;
    this.lane = lane;
    this.queued = queued;
    pieces.add(Piece.whole(queued.batch().samples()));
  }

  /** Cuts the request to send now from the batch's bytes. Null if nothing is left. */
  @Nullable Payload nextRequest(byte[] bytes) throws IOException {
    for (; !pieces.isEmpty(); pieces.pop()) {
      Payload request = new Payload(queued.batch(), bytes).cut(pieces.element());
      samples = request.batch().samples();
      if (samples > 0) {
        return request;
      }
    }
    return null;
  }

  /** Those of the request under way. */
  int samples() {
    return samples;
  }

  /** Those of the pieces that the store has not answered yet. */
  int samplesLeft() {
    return pieces.stream()
        .mapToInt(piece -> piece.zerosOnly() ? 0 : piece.to() - piece.from())
        .sum();
  }

  boolean finished() {
    return pieces.isEmpty();
  }

  void accepted() {
    endPiece();
  }

  /** Always at the middle, so that a restart arrives at the same requests. */
  void split() {
    Piece piece = endPiece();
    pieces.push(piece.secondHalf());
    pieces.push(piece.firstHalf());
  }

  /**
   * Without its zero a series would lose its first increase, so the zeros get one more try, alone.
   * They cannot be made anew: the store may have kept them, and later totals are queued already.
   */
  void refused() {
    Piece piece = endPiece();
    if (!piece.zerosOnly()) {
      pieces.push(piece.zeros());
    }
  }

  private Piece endPiece() {
    failedAttempts = 0;
    needsV1 = false;
    return pieces.pop();
  }
}
