package dev.weir.query.internal.read;

import dev.weir.query.internal.promql.Expr;
import dev.weir.query.internal.promql.Functions;
import dev.weir.query.internal.promql.Matcher;
import dev.weir.query.internal.promql.PromQl;
import dev.weir.query.internal.promql.PromQlException;
import dev.weir.query.internal.promql.Signature;
import dev.weir.query.internal.promql.ValueType;
import dev.weir.query.internal.source.FoundQuery;
import dev.weir.query.internal.source.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A query that was found, with what it reads under any value of its variables.
 *
 * @param problem why it cannot be parsed; null if it can
 */
public record QueryReads(FoundQuery query, List<Read> reads, @Nullable String problem) {
  private static final Pattern LABEL_VALUES =
      Pattern.compile("(?s)\\s*+label_values\\((?:(.*),)?\\s*+([^,()\\s]++)\\s*+\\)\\s*+");
  private static final Pattern OTHER_FORMS =
      Pattern.compile("(?s)\\s*+(query_result|metrics|label_names)\\((.*)\\)\\s*+");
  private static final String EVERYTHING = "{__name__=~\".+\"}";

  public static QueryReads of(FoundQuery query, long scrapeMillis) {
    return of(query, scrapeMillis, Dialect.PLAIN);
  }

  public static QueryReads of(FoundQuery query, long scrapeMillis, Dialect dialect) {
    try {
      return new QueryReads(query, reads(query, scrapeMillis, dialect), null);
    } catch (PromQlException asNames) {
      try {
        return new QueryReads(query, withNumbers(query, scrapeMillis, dialect), null);
      } catch (PromQlException asNumbers) {
        boolean asWritten =
            query.variables().expand(query.text(), scrapeMillis).equals(List.of(query.text()));
        String position =
            asWritten
                ? "at " + PromQlException.position(query.text(), asNames.offset()) + ", "
                : "";
        return new QueryReads(
            query, List.of(), position + asNames.fault().replace(Variables.ANYTHING, "$variable"));
      }
    }
  }

  /**
   * As in {@code topk($n, x)}. One of the variables may still be a name, so none may be a vector.
   */
  private static List<Read> withNumbers(FoundQuery query, long scrapeMillis, Dialect dialect) {
    List<Read> reads = new ArrayList<>();
    for (String text : query.variables().expand(query.text(), scrapeMillis)) {
      Expr tree =
          PromQl.parseUnchecked(text, dialect.functions()).rewrite(QueryReads::scalarParameters);
      reads.addAll(reads(query, PromQl.print(tree), scrapeMillis, dialect));
    }
    return reads;
  }

  private static Expr scalarParameters(Expr expr) {
    if (expr instanceof Expr.Aggregation of && of.parameter() != null) {
      return new Expr.Aggregation(
          of.operator(), of.grouping(), number(of.parameter()), of.operand(), of.span());
    }
    Signature signature =
        expr instanceof Expr.Call call ? Functions.PROMETHEUS.find(call.function()) : null;
    if (signature == null || signature.parameters().isEmpty()) {
      return expr;
    }
    int[] index = {0};
    return expr.mapChildren(
        argument ->
            signature.parameters().get(Math.min(index[0]++, signature.parameters().size() - 1))
                    == ValueType.SCALAR
                ? number(argument)
                : argument);
  }

  /** Some number that is not known. */
  private static Expr number(Expr parameter) {
    return parameter.rewrite(
        node ->
            node instanceof Expr.Selector selector && Variables.ANYTHING.equals(selector.name())
                ? Expr.Call.of("time")
                : node);
  }

  private static List<Read> reads(FoundQuery query, long scrapeMillis, Dialect dialect) {
    List<Read> reads = new ArrayList<>();
    query
        .variables()
        .expand(query.text(), scrapeMillis)
        .forEach(text -> reads.addAll(reads(query, text, scrapeMillis, dialect)));
    return reads.stream().distinct().toList();
  }

  private static List<Read> reads(
      FoundQuery query, String text, long scrapeMillis, Dialect dialect) {
    long rateInterval =
        query.text().contains("__rate_interval")
            ? query.variables().rateIntervalMillis(scrapeMillis)
            : 0;
    ReadFinder finder = new ReadFinder(query.shownLabels(), rateInterval);
    if (query.kind() == FoundQuery.Kind.VARIABLE) {
      return ofVariable(text, finder, dialect);
    }
    List<Matcher> filters =
        query.variables().filterLabels().stream()
            .map(label -> Matcher.equal(label, Variables.ANYTHING))
            .toList();
    Expr tree =
        dialect
            .parse(text)
            .rewrite(
                node ->
                    node instanceof Expr.Selector selector
                        ? selector.withMatchers(
                            Stream.concat(selector.matchers().stream(), filters.stream()).toList())
                        : node);
    return finder.find(dialect.toStored().apply(tree), ReadFinder.WHOLE);
  }

  /** Grafana's own forms, which list names and values and look at no sample. */
  private static List<Read> ofVariable(String text, ReadFinder finder, Dialect dialect) {
    var values = LABEL_VALUES.matcher(text);
    if (values.matches()) {
      LabelNeed label = LabelNeed.NONE.plus(List.of(values.group(2).replace("\"", "")));
      return finder.find(
          dialect.stored(selector(values.group(1))), Demand.of(Merge.ANY, label, ""));
    }
    var other = OTHER_FORMS.matcher(text);
    Demand listing = Demand.of(Merge.ANY, LabelNeed.ALL, "the variable lists every label");
    if (!other.matches()) {
      return finder.find(dialect.stored(text), ReadFinder.WHOLE);
    }
    return switch (other.group(1)) {
      case "query_result" -> finder.find(dialect.stored(other.group(2)), ReadFinder.WHOLE);
      case "label_names" -> finder.find(dialect.stored(selector(other.group(2))), listing);
      default ->
          finder.find(
              PromQl.parse("{__name__=~" + PromQl.quote(".*(?:" + other.group(2) + ").*") + "}"),
              Demand.of(Merge.ANY, LabelNeed.NONE, ""));
    };
  }

  private static String selector(@Nullable String text) {
    return text == null || text.isBlank() ? EVERYTHING : text;
  }
}
