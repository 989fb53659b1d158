package dev.weir.cli.impact;

import java.util.ArrayList;
import java.util.List;

/** Text that is nearly always well formed, often well typed, and uses all of the grammar. */
final class RandomPromQl {
  private final Dice dice;
  private final boolean newSyntax;

  /** {@code newSyntax} adds what Prometheus 2 does not have. */
  RandomPromQl(Dice dice, boolean newSyntax) {
    this.dice = dice;
    this.newSyntax = newSyntax;
  }

  /** One time in four, a token is left out or doubled. */
  String next() {
    List<String> tokens = new ArrayList<>(List.of(expression(3).split(" ")));
    int at = dice.below(tokens.size());
    switch (dice.below(8)) {
      case 0 -> tokens.remove(at);
      case 1 -> tokens.add(dice.below(tokens.size()), tokens.get(at));
      default -> {}
    }
    // Between brackets Prometheus takes a comment in some places only, and Weir anywhere.
    return String.join(
        dice.pick(" ", " ", "\n", tokens.contains("[") ? "\t" : " # note\n"), tokens);
  }

  /** Numbers and operators alone, whose value shows how they bind. */
  String arithmetic(int operands) {
    String operand =
        dice.pick("", "", "-", "+", "- -")
            + (dice.oneIn(5) && operands > 1
                ? "(" + arithmetic(2) + ")"
                : dice.pick("2", "3", "0.5", "7", "010", "0x1f", "1e1"));
    return operands == 1
        ? operand
        : operand
            + dice.pick(" + ", " - ", " * ", " / ", " ^ ", " atan2 ", " > bool ", " <= bool ")
            + arithmetic(operands - 1);
  }

  private String expression(int depth) {
    if (depth == 0) {
      return dice.oneIn(4) ? number() : selector() + modifiers();
    }
    String inner = expression(depth - 1);
    return switch (dice.below(10)) {
      case 0 -> "( " + inner + " )";
      case 1 -> dice.pick("- ", "+ ") + inner;
      case 2 ->
          dice.pick("sum ", "MAX by " + labels() + " ", "count without " + labels() + " ")
              + "( "
              + inner
              + " )";
      case 3 ->
          dice.pick("topk ( 3 , ", "count_values ( 'v' , ", "histogram_quantile ( 0.5 , ", "abs ( ")
              + inner
              + " )"
              + dice.pick("", "", " by " + labels());
      case 4 -> "rate ( " + selector() + " [ " + duration() + " ]" + modifiers() + " )";
      case 5 ->
          "max_over_time ( "
              + inner
              + " [ "
              + duration()
              + " : "
              + dice.pick("", duration() + " ")
              + "]"
              + modifiers()
              + " )";
      default -> inner + " " + operator() + " " + expression(dice.below(depth));
    };
  }

  private String operator() {
    String operator =
        dice.pick(
            "+", "-", "*", "/", "%", "^", "==", "> bool", "<=", "and", "OR", "unless", "atan2");
    String matching =
        dice.oneIn(4)
            ? dice.pick(" on ", " ignoring ")
                + labels()
                + dice.pick("", " group_left", " group_right " + labels())
            : "";
    return operator
        + matching
        + (newSyntax && dice.oneIn(12)
            ? dice.pick(" fill ( 0 )", " fill_left ( - 1 )", " fill_right ( 1 ) fill_left ( 2m )")
            : "");
  }

  private String selector() {
    String matcher =
        dice.pick(
            "a = \"b\"",
            "on =~ 'x|y' ,",
            "b != `\\d`",
            "c !~ \"\\u00e9\\n\" , d = \"\"",
            newSyntax ? "\"e.f\" = \"g\"" : "e = \"\\x41\"");
    return dice.pick(
        "up",
        "a:b",
        "x { " + matcher + " }",
        "{ " + matcher + " }",
        "offset",
        "min",
        newSyntax ? "{ \"x.y\" }" : "y { }");
  }

  private String modifiers() {
    return dice.oneIn(3)
        ? dice.pick(
            " offset " + duration(),
            " offset - 1h",
            " @ 100.5",
            " @ end ( ) OFFSET 1m",
            newSyntax ? dice.pick(" anchored", " smoothed") : "")
        : "";
  }

  private String duration() {
    return newSyntax && dice.oneIn(3)
        ? dice.pick("90", "1m * 2 + 5s", "( 1h - step ( ) )", "max_of ( 1m , range ( ) )", "2 ^ 3")
        : dice.pick("5m", "1h30m", "1d", "500ms");
  }

  private String number() {
    return dice.pick(
        "1", "2.5", ".5e-3", "0xff", "NaN", "inf", newSyntax ? dice.pick("1_000", "2m") : "7");
  }

  private String labels() {
    return dice.pick(
        "( )", "( a )", "( a , b , )", "( by , sum )", newSyntax ? "( \"a.b\" )" : "( c )");
  }
}
