package dev.weir.cli.impact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.weir.loadtest.process.Workspace;
import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import dev.weir.query.internal.source.QueryFinder;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Weir's parser beside a real Prometheus's. */
class ParserAgreementTest {
  private static final int GENERATED = Integer.getInteger("weir.agreement.queries", 2000);
  private static final String EXPERIMENTS =
      "--enable-feature=promql-experimental-functions,promql-duration-expr,promql-extended-range-selectors,promql-binop-fill-modifiers";

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
  void operatorsBindAlike() throws IOException {
    try (Workspace workspace = Workspace.temporary()) {
      Prometheus prometheus =
          new Prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS"), "oracle");
      RandomPromQl random = new RandomPromQl(new Dice(1), false);
      for (int i = 0; i < 300; i++) {
        String query = random.arithmetic(4);
        Expr tree = PromQl.parse(query);
        String value = prometheus.ask("query", query, 0).at("/data/result/1").asText();
        assertThat(prometheus.ask("query", PromQl.print(tree), 0).at("/data/result/1").asText())
            .as(query)
            .isEqualTo(value);
        if (value.matches("-?\\d.*")) {
          assertThat(PromQl.constant(tree).orElseThrow())
              .as(query)
              .isCloseTo(Double.parseDouble(value), withinPercentage(1e-6));
        }
      }
    }
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS", matches = ".+")
  void whatAnyPrometheusTakesIsParsedAndPrintedForIt() throws IOException {
    try (Workspace workspace = Workspace.temporary()) {
      Prometheus prometheus =
          new Prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS"), "oracle");
      int taken = 0;
      for (String query : generated(false)) {
        if (!prometheus.ask("format_query", query, 0).has("error")) {
          taken++;
          assertThat(
                  prometheus
                      .ask("format_query", PromQl.print(PromQl.parse(query)), 0)
                      .path("error")
                      .asText())
              .as(query)
              .isEmpty();
        }
      }
      assertThat(taken).isGreaterThan(GENERATED / 5);
    }
  }

  /**
   * {@code WEIR_TEST_QUERIES} may name further files and folders, as {@code weir impact} takes
   * them.
   */
  @Test
  @EnabledIfEnvironmentVariable(named = "WEIR_TEST_PROMETHEUS3", matches = ".+")
  void prometheus3TakesTheSameQueriesAndMakesTheSameTrees() throws IOException {
    Set<String> queries = new LinkedHashSet<>(generated(true));
    List<Path> paths =
        Stream.ofNullable(System.getenv("WEIR_TEST_QUERIES"))
            .flatMap(list -> Stream.of(list.split(File.pathSeparator)))
            .map(Path::of)
            .toList();
    QueryFinder.find(paths, List.of())
        .queries()
        .forEach(query -> queries.addAll(query.variables().expand(query.text(), 15_000)));
    List<String> disagreements = new ArrayList<>();
    int taken = 0;
    try (Workspace workspace = Workspace.temporary()) {
      Prometheus prometheus =
          new Prometheus(workspace, System.getenv("WEIR_TEST_PROMETHEUS3"), "oracle", EXPERIMENTS);
      for (String query : queries) {
        JsonNode theirs = prometheus.ask("parse_query", query, 0);
        taken += theirs.has("data") ? 1 : 0;
        disagreement(prometheus, query, theirs)
            .ifPresent(how -> disagreements.add("\n" + PromQl.quote(query) + ": " + how));
      }
    }
    System.out.printf(
        "Compared %d distinct queries, of which Prometheus takes %d.%n", queries.size(), taken);
    assertThat(disagreements).isEmpty();
    assertThat(taken).isGreaterThan(GENERATED / 5);
  }

  private static Optional<String> disagreement(Prometheus prometheus, String query, JsonNode theirs)
      throws IOException {
    Expr ours;
    try {
      ours = PromQl.parse(query);
    } catch (PromQlException e) {
      return theirs.has("error")
          ? Optional.empty()
          : Optional.of("only Weir refuses it, " + e.getMessage());
    }
    if (theirs.has("error")) {
      String error = theirs.get("error").asText();
      // Weir takes functions that it does not know, on purpose.
      return error.contains("unknown function")
          ? Optional.empty()
          : Optional.of("only Prometheus refuses it, " + error);
    }
    if (theirs.isMissingNode()) {
      return Optional.empty();
    }
    JsonNode tree = plain(theirs.get("data"));
    if (!operators(tree).equals(operators(ours))) {
      return Optional.of("binds as " + operators(ours) + " and not as " + operators(tree));
    }
    JsonNode printed = prometheus.ask("parse_query", PromQl.print(ours), 0);
    return printed.has("data") && plain(printed.get("data")).equals(tree)
        ? Optional.empty()
        : Optional.of("is printed as " + PromQl.print(ours));
  }

  private static List<String> generated(boolean newSyntax) {
    return Stream.generate(new RandomPromQl(new Dice(2), newSyntax)::next)
        .limit(GENERATED)
        .toList();
  }

  /** Without what is only spelling: parentheses, a plus sign, and where the name stands. */
  private static JsonNode plain(JsonNode node) {
    String type = node.path("type").asText();
    if (type.equals("parenExpr")
        || (type.equals("unaryExpr") && node.get("op").asText().equals("+"))) {
      return plain(node.get("expr"));
    }
    if (node instanceof ArrayNode list) {
      IntStream.range(0, list.size()).forEach(i -> list.set(i, plain(list.get(i))));
    } else if (node instanceof ObjectNode object) {
      object.properties().forEach(field -> field.setValue(plain(field.getValue())));
      object.remove("wrapped");
      for (String key : List.of("range", "step", "offset")) {
        if (object.at("/" + key + "Expr/type").asText().equals("numberLiteral")) {
          object
              .put(key, (int) Math.round(1000 * object.get(key + "Expr").get("val").asDouble()))
              .putNull(key + "Expr");
        }
      }
      if (type.equals("durationExpr")
          && object.get("lhs").isNull()
          && object.get("op").asText().matches("[+-]")) {
        JsonNode operand = object.get("rhs");
        return object.get("op").asText().equals("+")
            ? operand
            : operand.has("val") ? negated(operand) : node;
      }
      if (object.has("matchers")) {
        Set<String> matchers = new TreeSet<>();
        object.get("matchers").forEach(matcher -> matchers.add(matcher.toString()));
        object.put("matchers", matchers.toString()).remove("name");
      } else if (type.equals("unaryExpr")
          && object.at("/expr/type").asText().equals("numberLiteral")) {
        return negated(object.get("expr"));
      }
    }
    return node;
  }

  private static JsonNode negated(JsonNode number) {
    String value = number.get("val").asText();
    String opposite =
        switch (value) {
          case "NaN" -> value;
          case "-Inf" -> "+Inf";
          case "+Inf" -> "-Inf";
          default -> value.startsWith("-") ? value.substring(1) : "-" + value;
        };
    return ((ObjectNode) number).put("val", opposite);
  }

  private static String operators(JsonNode node) {
    List<JsonNode> operands = new ArrayList<>();
    Stream.of("param", "expr", "lhs", "rhs")
        .map(node::path)
        .filter(JsonNode::isObject)
        .forEach(operands::add);
    node.path("args").forEach(operands::add);
    String type = node.path("type").asText();
    return operators(
        type.equals("binaryExpr") ? node.get("op").asText() : "",
        operands.stream().map(ParserAgreementTest::operators));
  }

  private static String operators(Expr expr) {
    Stream<Expr> operands = expr instanceof Expr.Range ? Stream.empty() : expr.children().stream();
    return operators(
        expr instanceof Expr.Binary binary ? binary.operator().symbol() : "",
        operands.map(ParserAgreementTest::operators));
  }

  private static String operators(String operator, Stream<String> operands) {
    return operands.collect(Collectors.joining(" ", operator + "(", ")"));
  }
}
