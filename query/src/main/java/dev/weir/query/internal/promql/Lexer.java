package dev.weir.query.internal.promql;

import java.util.List;
import java.util.Locale;

/** Cuts a query into tokens, one ahead of the parser. */
final class Lexer {
  enum Kind {
    WORD,
    NUMBER,
    STRING,
    SYMBOL,
    END
  }

  record Token(Kind kind, String text, int start) {
    Span span() {
      return new Span(start, start + text.length());
    }

    String lowerCase() {
      return text.toLowerCase(Locale.ROOT);
    }
  }

  private static final List<String> PAIRS = List.of("==", "!=", "<=", ">=", "=~", "!~", "</", ">/");

  private final String text;
  private Token next;
  private int takenEnd;
  private boolean inBrackets;

  Lexer(String text) {
    this.text = text;
    this.next = scan(0);
  }

  Token peek() {
    return next;
  }

  Token peekSecond() {
    return scan(next.span().end());
  }

  Token take() {
    Token taken = next;
    inBrackets = at("[") || (inBrackets && !at("]"));
    takenEnd = taken.span().end();
    next = scan(takenEnd);
    return taken;
  }

  /** Whether the next token is this symbol, or this keyword in any case. */
  boolean at(String wanted) {
    return next.text().equalsIgnoreCase(wanted);
  }

  boolean accept(String wanted) {
    boolean found = at(wanted);
    if (found) {
      take();
    }
    return found;
  }

  void expect(String wanted) {
    if (!accept(wanted)) {
      throw unexpected('"' + wanted + '"');
    }
  }

  String takeString() {
    if (next.kind() != Kind.STRING) {
      throw unexpected("a quoted string");
    }
    String value = Strings.unquote(next.text());
    if (value == null) {
      throw error(next.start(), "unknown escape in a string; write a backslash as \\\\");
    }
    take();
    return value;
  }

  /** From {@code start} to the end of the last token taken. */
  Span from(int start) {
    return new Span(start, takenEnd);
  }

  PromQlException unexpected(String wanted) {
    return error(
        next.start(),
        "expected "
            + wanted
            + ", found "
            + (next.kind() == Kind.END ? "the end of the query" : shown(next.text())));
  }

  PromQlException error(int offset, String fault) {
    return new PromQlException(text, offset, fault);
  }

  static String shown(String token) {
    return Strings.quote(token.length() > 40 ? token.substring(0, 40) + "..." : token);
  }

  static boolean isWord(String text) {
    return !text.isEmpty()
        && !isDigit(text.charAt(0))
        && text.chars().allMatch(c -> isLetter(c) || isDigit(c) || c == ':');
  }

  private Token scan(int from) {
    int start = skipBlanks(from);
    if (start == text.length()) {
      return new Token(Kind.END, "", start);
    }
    int c = charAt(start);
    if (isDigit(c) || (c == '.' && isDigit(charAt(start + 1)))) {
      return token(Kind.NUMBER, start, endOfNumber(start));
    } else if (c == '"' || c == '\'' || c == '`') {
      return token(Kind.STRING, start, endOfString(start));
    } else if (isWordPart(c)) {
      int end = start;
      while (isWordPart(charAt(end))) {
        end++;
      }
      return token(Kind.WORD, start, end);
    }
    for (String pair : PAIRS) {
      if (text.startsWith(pair, start)) {
        return new Token(Kind.SYMBOL, pair, start);
      }
    }
    if ("(){}[],:@+-*/%^=<>".indexOf(c) < 0) {
      throw error(
          start, "unexpected character " + shown(Character.toString(text.codePointAt(start))));
    }
    return token(Kind.SYMBOL, start, start + 1);
  }

  private Token token(Kind kind, int start, int end) {
    return new Token(kind, text.substring(start, end), start);
  }

  private int skipBlanks(int from) {
    boolean comment = false;
    int at = from;
    for (; at < text.length(); at++) {
      char c = text.charAt(at);
      comment = c == '#' || (comment && c != '\n' && c != '\r');
      if (!comment && " \t\r\n".indexOf(c) < 0) {
        break;
      }
    }
    return at;
  }

  private int endOfNumber(int start) {
    boolean hex = text.regionMatches(true, start, "0x", 0, 2);
    for (int at = start + 1; ; at++) {
      int c = charAt(at);
      boolean exponentSign = !hex && (c == '+' || c == '-') && (charAt(at - 1) | 0x20) == 'e';
      if (!isLetter(c) && !isDigit(c) && c != '.' && !exponentSign) {
        return at;
      }
    }
  }

  private int endOfString(int start) {
    char quote = text.charAt(start);
    for (int at = start + 1; at < text.length(); at++) {
      char c = text.charAt(at);
      if (c == quote) {
        return at + 1;
      } else if (c == 0xFFFD) {
        throw error(at, "a string is not valid UTF-8");
      } else if (quote != '`' && c == '\n') {
        break;
      } else if (quote != '`' && c == '\\') {
        at++;
      }
    }
    throw error(start, "a string has no closing quote");
  }

  private int charAt(int at) {
    return at < text.length() ? text.charAt(at) : -1;
  }

  private boolean isWordPart(int c) {
    return isLetter(c) || isDigit(c) || (c == ':' && !inBrackets);
  }

  private static boolean isLetter(int c) {
    return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  }

  private static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }
}
