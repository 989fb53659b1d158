package dev.weir.query.internal.gateway.rewrite;

import com.google.re2j.Pattern;
import dev.weir.common.config.DerivedMetric;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import dev.weir.query.internal.promql.ValueType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** One query of a derived metric, parsed, with a matcher standing in for each variable. */
final class Template {
  private static final String VARIABLE = "__weir_variable";
  // Strings and comments are matched too, so that a dollar inside one is passed over.
  private static final Pattern TOKEN =
      Pattern.compile("\"(?:[^\"\\\\]|\\\\.)*\"|'(?:[^'\\\\]|\\\\.)*'|`[^`]*`|#.*|\\$(\\w+)");

  private final DerivedMetric.Query source;
  private final Map<String, List<Matcher>> defaults = new HashMap<>();
  private final Expr tree;

  /** Throws {@link InvalidValueException}. */
  Template(DerivedMetric.Query source) {
    this.source = source;
    source.variables().forEach((label, text) -> defaults.put(label, parseDefault(label, text)));
    Expr parsed = parse(source.expr());
    ValueType type = CustomFunction.WITH_PROMETHEUS.typeOf(parsed);
    if (type == ValueType.MATRIX || type == ValueType.STRING) {
      throw new InvalidValueException(
          "gives " + type.description(), "write a query that could be drawn in a graph");
    }
    tree = type == ValueType.SCALAR ? Expr.Call.of("vector", parsed) : parsed;
  }

  DerivedMetric.Query source() {
    return source;
  }

  boolean hasVariable(String label) {
    return defaults.containsKey(label);
  }

  /** Puts the given matchers, or the default where there is none, in each variable's place. */
  Expr fill(List<Matcher> given) {
    return tree.rewrite(
        node -> {
          if (!(node instanceof Expr.Selector selector)) {
            return node;
          }
          List<Matcher> filled = new ArrayList<>();
          for (Matcher matcher : selector.matchers()) {
            filled.addAll(
                matcher.label().equals(VARIABLE)
                    ? valueOf(matcher.value(), given)
                    : List.of(matcher));
          }
          return selector.withMatchers(filled);
        });
  }

  private List<Matcher> valueOf(String variable, List<Matcher> given) {
    List<Matcher> own = given.stream().filter(m -> m.label().equals(variable)).toList();
    return own.isEmpty() ? defaults.getOrDefault(variable, List.of()) : own;
  }

  private Expr parse(String text) {
    Set<String> used = new TreeSet<>();
    StringBuilder marked = new StringBuilder();
    // For each char of the marked text, where it comes from, so that errors point into the file's.
    List<Integer> origins = new ArrayList<>();
    var token = TOKEN.matcher(text);
    for (int at = 0; at < text.length(); ) {
      boolean found = token.find(at) && token.start() == at;
      int end = found ? token.end() : token.find(at) ? token.start() : text.length();
      String variable = found ? token.group(1) : null;
      if (variable != null) {
        used.add(variable);
      }
      marked.append(
          variable == null
              ? text.substring(at, end)
              : Matcher.equal(VARIABLE, variable).toString());
      for (int i = 0; origins.size() < marked.length(); i++) {
        origins.add(variable == null ? at + i : at);
      }
      at = end;
    }
    origins.add(text.length());
    checkVariables(used);
    try {
      return PromQl.parse(marked.toString(), CustomFunction.WITH_PROMETHEUS);
    } catch (PromQlException e) {
      int origin = origins.get(Math.min(e.offset(), origins.size() - 1));
      throw new InvalidValueException(
          "is not PromQL at " + PromQlException.position(text, origin) + ": " + e.fault(),
          "correct it; a variable stands where a matcher could, as in up{$job}");
    }
  }

  private void checkVariables(Set<String> used) {
    for (String variable : used) {
      if (!hasVariable(variable)) {
        throw new InvalidValueException(
            "uses $" + variable + ", which is not among its variables",
            "add variables: {%s: '%s=~\".*\"'}".formatted(variable, variable));
      }
    }
    for (String variable : source.variables().keySet()) {
      if (!used.contains(variable)) {
        throw new InvalidValueException(
            "never uses the variable " + variable + ", so a filter on that label would do nothing",
            "write $" + variable + " in a selector's braces, or remove the variable");
      }
    }
  }

  private static List<Matcher> parseDefault(String label, String text) {
    String fault = "it is more than a list of matchers";
    try {
      if (PromQl.parse("m{" + text + "\n}") instanceof Expr.Selector selector) {
        return selector.matchers().subList(1, selector.matchers().size());
      }
    } catch (PromQlException e) {
      fault = e.fault();
    }
    throw new InvalidValueException(
        "has a wrong default for $" + label + ": " + fault,
        "write a matcher, as in '" + label + "=~\".*\"'");
  }
}
