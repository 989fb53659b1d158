package dev.weir.common.rules;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Builds the index's tree. At each node a rule is filed under its rarest filter, so rules that
 * share a name are told apart by a label, and the other way round. The tree only proposes: every
 * rule it finds is then tested in full.
 */
final class IndexBuilder {
  // Trying this many rules costs about what another step down would.
  private static final int LEAF_RULES = 2;

  // Caps the copies that a rule with long lists in several filters would otherwise make of itself.
  private static final int MAX_COPIES = 256;

  /** A filter can fit only a value of its label that holds one of these pieces. */
  private record Clue(String label, Set<Piece> pieces) {}

  private record Key(String label, Piece piece) {}

  /** A rule, the filters by which it has not been filed yet, and in how many places it is. */
  record Entry(int position, List<Clue> clues, long copies) {}

  private IndexBuilder() {}

  static Entry entry(int position, List<Filter> filters) {
    return new Entry(
        position,
        filters.stream().filter(filter -> !filter.isInverted()).map(IndexBuilder::clue).toList(),
        1);
  }

  private static Clue clue(Filter filter) {
    if (filter.glob().isNegated()) {
      return new Clue(filter.label(), Set.of(Piece.ANY_VALUE));
    }
    Set<Piece> pieces = new LinkedHashSet<>();
    for (Wildcard choice : filter.glob().alternatives()) {
      pieces.add(
          choice.pieces().stream()
              .max(Comparator.comparingInt(piece -> piece.chars().length()))
              .orElse(Piece.ANY_VALUE));
    }
    return new Clue(filter.label(), pieces);
  }

  static IndexNode build(List<Entry> entries) {
    Map<Key, Integer> uses = countUses(entries);
    List<Integer> here = new ArrayList<>();
    Map<String, Map<Piece, List<Entry>>> below = new LinkedHashMap<>();
    for (Entry entry : entries) {
      if (entries.size() <= LEAF_RULES || entry.clues().isEmpty() || entry.copies() > MAX_COPIES) {
        here.add(entry.position());
        continue;
      }
      List<Clue> rest = new ArrayList<>(entry.clues());
      rest.sort(Comparator.comparingInt(clue -> crowding(clue, uses)));
      Clue rarest = rest.remove(0);
      Entry filed = new Entry(entry.position(), rest, entry.copies() * rarest.pieces().size());
      Map<Piece, List<Entry>> byPiece =
          below.computeIfAbsent(rarest.label(), label -> new LinkedHashMap<>());
      rarest
          .pieces()
          .forEach(piece -> byPiece.computeIfAbsent(piece, key -> new ArrayList<>()).add(filed));
    }
    Map<String, ValueBranch> branches = new LinkedHashMap<>();
    below.forEach((label, byPiece) -> branches.put(label, branch(byPiece)));
    return new IndexNode(here.stream().mapToInt(Integer::intValue).toArray(), branches);
  }

  private static ValueBranch branch(Map<Piece, List<Entry>> byPiece) {
    Map<Piece, IndexNode> children = new LinkedHashMap<>();
    byPiece.forEach((piece, entries) -> children.put(piece, build(entries)));
    return new ValueBranch(children);
  }

  private static Map<Key, Integer> countUses(List<Entry> entries) {
    Map<Key, Integer> uses = new HashMap<>();
    for (Entry entry : entries) {
      for (Clue clue : entry.clues()) {
        clue.pieces().forEach(piece -> uses.merge(new Key(clue.label(), piece), 1, Integer::sum));
      }
    }
    return uses;
  }

  /** Merely having a label says the least, so that comes last. */
  private static int crowding(Clue clue, Map<Key, Integer> uses) {
    return clue.pieces().stream()
        .mapToInt(
            piece ->
                piece.equals(Piece.ANY_VALUE)
                    ? Integer.MAX_VALUE
                    : uses.getOrDefault(new Key(clue.label(), piece), 0))
        .max()
        .orElse(0);
  }
}
