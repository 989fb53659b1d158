package dev.weir.cli.impact;

/**
 * Queries of a {@link Fleet}: mostly what people write, with any step at any place now and then.
 */
final class RandomQueries {
  private final Dice dice;

  RandomQueries(Dice dice) {
    this.dice = dice;
  }

  String next() {
    String query = aggregated(step(leaf()));
    return switch (dice.below(12)) {
      case 0 -> leaf();
      case 1, 2, 3 -> aggregated(step(query));
      case 4 -> query + " / " + aggregated(leaf());
      case 5 ->
          "histogram_quantile(0.7, sum by (le, %s) (rate(wait_seconds_bucket%s[5m])))"
              .formatted(labels(), matchers());
      case 6 -> "%s((%s)[10m:5m])".formatted(dice.pick("max_over_time", "sum_over_time"), query);
      case 7 ->
          dice.pick("absent", "count", "scalar") + "(" + (dice.oneIn(2) ? query : leaf()) + ")";
      default -> query;
    };
  }

  private String leaf() {
    String counter =
        dice.pick(
            "requests_total",
            "requests_total",
            "errors_total",
            "page_faults",
            "wait_seconds_count",
            "wait_seconds_sum",
            "wait_seconds_bucket");
    String gauge =
        dice.pick(
            "queue_depth",
            "queue_depth",
            "heap_bytes",
            "heap_bytes",
            "pause_seconds{quantile=\"0.9\"}");
    gauge += gauge.contains("{") ? "" : matchers();
    String range = "[" + dice.pick("5m", "5m", "10m", "3m", "1m") + "]";
    String offset = dice.oneIn(6) ? " offset 5m" : "";
    return switch (dice.below(14)) {
      case 0 -> counter + matchers();
      case 1, 2 ->
          dice.pick("max", "min", "avg", "sum", "count", "last", "present")
              + "_over_time("
              + gauge
              + range
              + offset
              + ")";
      case 3 -> dice.pick("resets", "changes") + "(" + counter + range + ")";
      case 4 ->
          dice.pick(
              "{__name__=~\"queue_depth|heap_bytes\"}",
              "{__name__=~\"heap.*\"}",
              "heap_bytes_sum",
              "queue_depth:raw",
              "rate({__name__=~\".*_total\"}[5m])");
      case 5, 6, 7, 8 -> gauge + offset;
      default ->
          dice.pick("rate", "rate", "increase", "irate")
              + "("
              + counter
              + matchers()
              + range
              + offset
              + ")";
    };
  }

  private String step(String operand) {
    String in = "(" + operand + ")";
    return switch (dice.below(24)) {
      case 0, 1 -> in + dice.pick(" * 8", " / 4", " * -2", " * 0", " / 0");
      case 2 -> "-" + in;
      case 3 -> in + dice.pick(" + 1", " > 2", " > bool 2", " ^ 2");
      case 4 -> dice.pick("abs", "2 / ", "sort", "3 * ") + in;
      case 5 ->
          in
              + dice.pick(" *", " *", " +")
              + " on (job) group_left ("
              + dice.pick("", "team")
              + ") job_weight";
      case 6 ->
          in
              + " "
              + dice.pick("and", "or", "unless")
              + dice.pick(" on (", " on (", " ignoring (")
              + labels()
              + ") "
              + leaf();
      case 7 ->
          "label_replace(%s, \"%s\", \"x$1\", \"%s\", \"(.).*\")"
              .formatted(
                  operand, dice.pick("team", "route", "zone"), dice.pick("job", "pod", "zone"));
      case 8 -> in + dice.pick(" + ", " / ") + leaf();
      case 9 -> aggregated(leaf()) + " * on (" + labels() + ") group_right () " + in;
      default -> operand;
    };
  }

  private String aggregated(String operand) {
    String grouping =
        dice.oneIn(4)
            ? "without ("
                + dice.some(1, "pod", "instance")
                + dice.pick("", ", host", ", host, zone", ", route")
                + ")"
            : "by (" + labels() + ")";
    return dice.pick(
            "sum", "sum", "sum", "sum", "sum", "max", "max", "min", "avg", "count", "group")
        + " "
        + grouping
        + " ("
        + operand
        + ")";
  }

  private String labels() {
    return dice.oneIn(6)
        ? dice.some(2, "job", "pod", "instance", "team")
        : dice.some(3, "job", "route", "zone");
  }

  private String matchers() {
    return dice.oneIn(2)
        ? ""
        : "{"
            + dice.pick(
                "job=\"cart\"",
                "job=~\"cart|pay\"",
                "job!=\"cart\"",
                "zone=\"eu\"",
                "zone=\"\"",
                "zone!=\"us\"",
                "route=\"/b\"",
                "pod=\"p1\"",
                "pod=~\"p[0-2]\"")
            + "}";
  }
}
