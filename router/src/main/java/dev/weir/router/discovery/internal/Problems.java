package dev.weir.router.discovery.internal;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.util.HashSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is wrong in one round of polling. Each is logged when it begins. */
final class Problems {
  private static final Logger LOG = LoggerFactory.getLogger(Problems.class);
  private static final int MAX_SHOWN_CHARACTERS = 500;

  private volatile Set<String> lastRound = Set.of();
  private Set<String> thisRound = new HashSet<>();

  void add(String problem) {
    if (thisRound.add(problem) && !lastRound.contains(problem)) {
      String shown = Ascii.truncate(problem, MAX_SHOWN_CHARACTERS, "...");
      LOG.warn("Cannot discover targets: {}", CharMatcher.javaIsoControl().replaceFrom(shown, ' '));
    }
  }

  void endRound() {
    lastRound = thisRound;
    thisRound = new HashSet<>();
  }

  int count() {
    return lastRound.size();
  }
}
