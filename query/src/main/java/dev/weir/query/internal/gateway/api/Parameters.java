package dev.weir.query.internal.gateway.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A request's parameters, in order. Immutable. */
public final class Parameters {
  public static final Parameters NONE = new Parameters(List.of());

  private static final int MAX_PAIRS = 10_000;

  private final List<Map.Entry<String, String>> pairs;

  private Parameters(List<Map.Entry<String, String>> pairs) {
    this.pairs = pairs;
  }

  /** As in Prometheus, the body's values come before the URL's, and a broken pair is left out. */
  public static Parameters parse(String body, String urlQuery) {
    List<Map.Entry<String, String>> pairs = new ArrayList<>();
    for (String form : List.of(body, urlQuery)) {
      for (String pair : Splitter.on('&').omitEmptyStrings().split(form)) {
        if (pairs.size() == MAX_PAIRS) {
          throw ApiException.Kind.BAD_DATA.because("over " + MAX_PAIRS + " parameters");
        }
        decode(pair).ifPresent(pairs::add);
      }
    }
    return new Parameters(pairs);
  }

  private static Optional<Map.Entry<String, String>> decode(String pair) {
    List<String> parts = Splitter.on('=').limit(2).splitToList(pair);
    try {
      return Optional.of(
          Map.entry(
              URLDecoder.decode(parts.get(0), UTF_8),
              parts.size() == 1 ? "" : URLDecoder.decode(parts.get(1), UTF_8)));
    } catch (IllegalArgumentException badEscape) {
      return Optional.empty();
    }
  }

  /** The first value, or "" if there is none. */
  public String get(String name) {
    for (Map.Entry<String, String> pair : pairs) {
      if (pair.getKey().equals(name)) {
        return pair.getValue();
      }
    }
    return "";
  }

  public List<String> all(String name) {
    return pairs.stream().filter(p -> p.getKey().equals(name)).map(Map.Entry::getValue).toList();
  }

  public Parameters with(String name, String value) {
    return with(name, List.of(value));
  }

  public Parameters with(String name, List<String> values) {
    List<Map.Entry<String, String>> changed = new ArrayList<>(without(Set.of(name)).pairs);
    values.forEach(value -> changed.add(Map.entry(name, value)));
    return new Parameters(changed);
  }

  public Parameters without(Set<String> names) {
    return new Parameters(pairs.stream().filter(pair -> !names.contains(pair.getKey())).toList());
  }

  /** The {@code limit} parameter, where none and zero mean the same. */
  public long limit() {
    String text = get("limit");
    if (!text.matches("\\d{0,18}")) {
      throw ApiException.badParameter("limit", "must be a whole number, zero or more");
    }
    return text.isEmpty() || Long.parseLong(text) == 0 ? Long.MAX_VALUE : Long.parseLong(text);
  }

  public String encoded() {
    return pairs.stream()
        .map(
            p ->
                URLEncoder.encode(p.getKey(), UTF_8) + "=" + URLEncoder.encode(p.getValue(), UTF_8))
        .collect(Collectors.joining("&"));
  }
}
