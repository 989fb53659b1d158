package dev.weir.common.rules;

import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Leads from one label's value to the nodes of all the pieces that the value holds. */
final class ValueBranch {
  private final BytesMap<IndexNode> wholes = new BytesMap<>();
  private final @Nullable IndexNode anyValue;
  private final Pieces starts;
  private final Pieces ends;
  private final Pieces middles;

  ValueBranch(Map<Piece, IndexNode> children) {
    children.forEach(
        (piece, child) -> {
          if (piece.place() == Piece.Place.WHOLE) {
            wholes.put(piece.bytes(), child);
          }
        });
    anyValue = children.get(Piece.ANY_VALUE);
    starts = new Pieces(children, Piece.Place.START);
    ends = new Pieces(children, Piece.Place.END);
    middles = new Pieces(children, Piece.Place.ANYWHERE);
  }

  void descend(byte[] value, int offset, int length, Labels labels, byte[] tenant, Candidates out) {
    IndexNode whole = wholes.get(value, offset, length);
    if (whole != null) {
      whole.propose(labels, tenant, out);
    }
    if (anyValue != null) {
      anyValue.propose(labels, tenant, out);
    }
    int end = offset + length;
    starts.walk(value, offset, end, 1, labels, tenant, out);
    ends.walk(value, end - 1, offset - 1, -1, labels, tenant, out);
    for (int from = offset; from < end && middles.children.length > 0; from++) {
      middles.walk(value, from, end, 1, labels, tenant, out);
    }
  }

  /** The pieces of one place. Those at the end of a value are kept, and walked, backwards. */
  private static final class Pieces {
    private final PieceTrie trie;
    private final IndexNode[] children;

    Pieces(Map<Piece, IndexNode> all, Piece.Place place) {
      List<byte[]> keys = new ArrayList<>();
      List<IndexNode> nodes = new ArrayList<>();
      all.forEach(
          (piece, child) -> {
            if (piece.place() == place && !piece.equals(Piece.ANY_VALUE)) {
              keys.add(place == Piece.Place.END ? piece.bytesBackwards() : piece.bytes());
              nodes.add(child);
            }
          });
      trie = new PieceTrie(keys);
      children = nodes.toArray(IndexNode[]::new);
    }

    void walk(
        byte[] value, int from, int stop, int step, Labels labels, byte[] tenant, Candidates out) {
      int node = PieceTrie.ROOT;
      for (int at = from; at != stop; at += step) {
        node = trie.next(node, value[at]);
        if (node == PieceTrie.NONE) {
          return;
        }
        int piece = trie.pieceAt(node);
        if (piece != PieceTrie.NONE) {
          children[piece].propose(labels, tenant, out);
        }
      }
    }
  }
}
