package dev.weir.router.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.hash.Hashes;
import java.util.Set;

/**
 * The routers that share targets. Each target goes to the one whose name hashes highest with it, so
 * routers that see the same names agree without a word, and one that comes or goes moves only its
 * own share.
 */
public record Roster(String self, Set<String> routers) {
  public static final Roster ALONE = new Roster("", Set.of(""));

  boolean givesSelf(Target target) {
    long key = Hashes.of(target.key().getBytes(UTF_8));
    long own = score(key, self);
    return routers.contains(self) && routers.stream().allMatch(name -> score(key, name) <= own);
  }

  private static long score(long key, String router) {
    return Hashes.combine(key, Hashes.of(router.getBytes(UTF_8)));
  }
}
