package dev.weir.query.internal.promql;

import com.google.re2j.PatternSyntaxException;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;

/** Refuses what is well formed and still not a query, such as {@code rate} of an instant vector. */
final class TypeChecker {
  private final String query;
  private final Functions functions;

  TypeChecker(String query, Functions functions) {
    this.query = query;
    this.functions = functions;
  }

  ValueType check(Expr expr) {
    if (expr instanceof Expr.Binary binary) {
      return binary(binary);
    } else if (expr instanceof Expr.Negation negation) {
      return check(negation.operand());
    } else if (expr instanceof Expr.Selector selector) {
      require(narrows(selector), expr, "a selector needs a matcher that the empty value fails");
    } else if (expr instanceof Expr.Range range) {
      check(range.selector());
    } else if (expr instanceof Expr.Subquery subquery) {
      expect(subquery.operand(), ValueType.VECTOR, "a subquery");
    } else if (expr instanceof Expr.Call call) {
      call(call);
    } else if (expr instanceof Expr.Aggregation aggregation) {
      String operator = aggregation.operator();
      if (aggregation.parameter() != null) {
        expect(
            aggregation.parameter(),
            operator.equals("count_values") ? ValueType.STRING : ValueType.SCALAR,
            operator);
      }
      expect(aggregation.operand(), ValueType.VECTOR, operator);
    }
    return functions.typeOf(expr);
  }

  /** Also tries every regular expression. */
  private boolean narrows(Expr.Selector selector) {
    boolean narrows = false;
    for (Matcher matcher : selector.matchers()) {
      try {
        narrows |= !matcher.predicate().test("");
      } catch (PatternSyntaxException e) {
        throw new PromQlException(
            query,
            selector.span().start(),
            "the regular expression for "
                + Lexer.shown(matcher.label())
                + " is wrong: "
                + e.getDescription());
      }
    }
    return narrows;
  }

  private void call(Expr.Call call) {
    List<Expr> arguments = call.arguments();
    Signature signature = functions.find(call.function());
    if (signature == null) {
      arguments.forEach(this::check);
      return;
    }
    String name = signature.name();
    require(
        arguments.size() >= signature.minArguments(),
        call,
        name + " takes at least " + signature.minArguments() + " argument(s)");
    require(
        arguments.size() <= signature.maxArguments(),
        call,
        name + " takes at most " + signature.maxArguments() + " argument(s)");
    for (int i = 0; i < arguments.size(); i++) {
      Expr argument = arguments.get(i);
      if (i == 1 && name.equals("info")) {
        require(
            argument instanceof Expr.Selector && query.charAt(argument.span().start()) == '{',
            argument,
            "info takes matchers in braces here");
        narrows((Expr.Selector) argument);
      } else {
        expect(
            argument,
            signature.parameters().get(Math.min(i, signature.parameters().size() - 1)),
            name);
      }
    }
  }

  private ValueType binary(Expr.Binary binary) {
    ValueType left = operand(binary.left());
    ValueType right = operand(binary.right());
    Operator operator = binary.operator();
    Matching matching = binary.matching();
    ValueType result = Functions.combined(left, right);
    require(operator.isComparison() || !binary.bool(), binary, "bool belongs to comparisons");
    require(
        !operator.isComparison() || binary.bool() || result != ValueType.SCALAR,
        binary,
        "a comparison of two scalars needs bool");
    require(
        !matching.on()
            || Collections.disjoint(new HashSet<>(matching.labels()), matching.include()),
        binary,
        "a label cannot be both matched on and copied");
    if (left == ValueType.SCALAR || right == ValueType.SCALAR) {
      require(!operator.isSet(), binary, operator.symbol() + " needs a vector on both sides");
      require(
          matching.labels().isEmpty() && !matching.fills(),
          binary,
          "matching needs a vector on both sides");
    }
    require(
        !operator.isSet() || (matching.group() == Matching.Group.NONE && !matching.fills()),
        binary,
        operator.symbol() + " can neither group nor fill");
    return result;
  }

  private ValueType operand(Expr expr) {
    ValueType type = check(expr);
    require(
        type != ValueType.STRING && type != ValueType.MATRIX,
        expr,
        "an operator cannot take " + type.description());
    return type;
  }

  private void expect(Expr expr, ValueType wanted, String user) {
    ValueType type = check(expr);
    require(
        type == wanted || type == ValueType.ANY || wanted == ValueType.ANY,
        expr,
        user + " takes " + wanted.description() + " here, not " + type.description());
  }

  private void require(boolean condition, Expr where, String fault) {
    if (!condition) {
      throw new PromQlException(query, where.span().start(), fault);
    }
  }
}
