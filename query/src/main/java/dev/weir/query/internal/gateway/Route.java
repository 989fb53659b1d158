package dev.weir.query.internal.gateway;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import dev.weir.query.internal.gateway.api.ApiException;
import java.net.URLDecoder;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A route that reads. No other is forwarded.
 *
 * @param path decoded
 * @param label the label whose values are asked for, or ""
 */
record Route(Kind kind, List<String> path, String label) {
  enum Kind {
    INSTANT_QUERY,
    RANGE_QUERY,
    EXEMPLARS,
    SERIES,
    LABELS,
    LABEL_VALUES,
    METADATA,
    /** Forwarded as it is. */
    OTHER
  }

  private static final String API = "api/v1/";
  private static final Pattern ESCAPE = Pattern.compile("__|_(\\p{XDigit}{1,5})_");
  private static final Set<String> ONLY_GET =
      Set.of(
          "alertmanagers",
          "alerts",
          "features",
          "rules",
          "scrape_pools",
          "status/buildinfo",
          "status/runtimeinfo",
          "status/tsdb",
          "targets",
          "targets/metadata");
  private static final Set<String> ALSO_POST =
      Set.of(
          "cardinality/active_series",
          "cardinality/label_names",
          "cardinality/label_values",
          "format_query",
          "parse_query");

  /** Throws for any other route or method. */
  static Route of(String method, String rawPath) {
    List<String> path =
        Splitter.on('/').omitEmptyStrings().splitToStream(rawPath).map(Route::decode).toList();
    String whole = String.join("/", path);
    String below = whole.startsWith(API) ? whole.substring(API.length()) : "";
    boolean values = below.startsWith("label/") && path.size() == 5 && path.get(4).equals("values");
    Kind kind =
        switch (below) {
          case "query" -> Kind.INSTANT_QUERY;
          case "query_range" -> Kind.RANGE_QUERY;
          case "query_exemplars" -> Kind.EXEMPLARS;
          case "series" -> Kind.SERIES;
          case "labels" -> Kind.LABELS;
          case "metadata" -> Kind.METADATA;
          default -> values ? Kind.LABEL_VALUES : Kind.OTHER;
        };
    boolean takesPost = kind != Kind.OTHER || ALSO_POST.contains(below);
    if (!takesPost
        && !ONLY_GET.contains(below)
        && !Set.of("-/healthy", "-/ready").contains(whole)) {
      throw unknown();
    } else if (!method.equals("GET")
        && !method.equals("OPTIONS")
        && !(takesPost && method.equals("POST"))) {
      throw ApiException.Kind.WRONG_METHOD.because(
          "this route takes GET" + (takesPost ? " and POST" : ""));
    }
    return new Route(kind, path, values ? unescape(path.get(3)) : "");
  }

  /** Refuses a segment that a server on the way might take for several, or for a step up. */
  private static String decode(String segment) {
    try {
      String decoded = URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
      if (decoded.matches("\\.+(;.*)?") || decoded.chars().anyMatch(c -> "/\\%".indexOf(c) >= 0)) {
        throw unknown();
      }
      return decoded;
    } catch (IllegalArgumentException badEscape) {
      throw unknown();
    }
  }

  /** Undoes the escaping by which Prometheus 3 takes any label's name in a path. */
  private static String unescape(String name) {
    if (!name.startsWith("U__")) {
      return name;
    }
    return ESCAPE
        .matcher(name.substring("U__".length()))
        .replaceAll(
            found ->
                found.group(1) == null
                    ? "_"
                    : Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(found.group(1), 16))));
  }

  private static ApiException unknown() {
    return ApiException.Kind.NOT_FOUND.because(
        "the gateway forwards only the reading routes of the Prometheus API, such as /api/v1/query");
  }
}
