package dev.weir.query.internal.promql;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Compiles a query's regular expressions, refusing those whose program would be huge. */
public final class Regexes {
  private static final long MAX_SIZE = 2L * PromQl.MAX_LENGTH;
  private static final int MAX_REPEAT = 1000;

  private Regexes() {}

  /** As in Prometheus 3, a dot matches a line break. Throws {@link PatternSyntaxException}. */
  public static Pattern compile(String regex) {
    checkSize(regex);
    try {
      return Pattern.compile(regex, Pattern.DOTALL);
    } catch (StackOverflowError e) {
      throw new PatternSyntaxException("expression is too complex");
    }
  }

  /** RE2/J expands counted repeats without a limit, so that a few nested ones fill the heap. */
  private static void checkSize(String regex) {
    Deque<Long> outer = new ArrayDeque<>();
    long size = 0;
    long last = 0;
    for (int i = 0; i < regex.length(); i++) {
      char c = regex.charAt(i);
      if (c == '(') {
        outer.push(size);
        size = 0;
      } else if (c == ')' && !outer.isEmpty()) {
        last = size + 1;
        size = outer.pop() + last;
      } else if (c == '{') {
        size += last * Math.max(0, repeatAt(regex, i + 1) - 1);
      } else {
        i = endOfAtom(regex, i);
        last = 1;
        size++;
      }
      if (size > MAX_SIZE || outer.size() > PromQl.MAX_NESTING) {
        throw new PatternSyntaxException("expression is too large");
      }
    }
  }

  private static int endOfAtom(String regex, int start) {
    if (regex.startsWith("\\Q", start)) {
      int end = regex.indexOf("\\E", start);
      return end < 0 ? regex.length() : end + 1;
    }
    if (regex.charAt(start) != '[') {
      return regex.charAt(start) == '\\' ? start + 1 : start;
    }
    int first = regex.startsWith("[^", start) ? start + 2 : start + 1;
    int i = first;
    while (i < regex.length() && (i == first || regex.charAt(i) != ']')) {
      int named = regex.startsWith("[:", i) ? regex.indexOf(":]", i) : -1;
      i = named > 0 ? named + 2 : i + (regex.charAt(i) == '\\' ? 2 : 1);
    }
    return i;
  }

  /** The larger count of {@code n,m}. */
  private static int repeatAt(String regex, int start) {
    int most = 0;
    int count = 0;
    for (int i = start; i < regex.length(); i++) {
      char c = regex.charAt(i);
      if (c != ',' && (c < '0' || c > '9')) {
        break;
      }
      count = c == ',' ? 0 : Math.min(MAX_REPEAT, count * 10 + c - '0');
      most = Math.max(most, count);
    }
    return most;
  }
}
