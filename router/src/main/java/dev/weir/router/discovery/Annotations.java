package dev.weir.router.discovery;

import com.google.common.base.Splitter;
import dev.weir.common.config.ScrapeOptions;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.router.pods.Pod;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** What a pod's annotations ask for. Whoever can make a pod wrote them, so none is trusted. */
record Annotations(Pod pod, String prefix) {
  private static final int MAX_PORTS = 16;
  private static final int MAX_CHARACTERS = 8 << 10;
  private static final Scalar<Integer> PORT = Scalars.integer(1, 65_535);
  private static final String PARAM = "param_";

  boolean askToBeScraped() {
    return written("scrape").equalsIgnoreCase("true");
  }

  Optional<String> text(String name) throws RefusedTarget {
    String value = written(name);
    if (value.length() > MAX_CHARACTERS) {
      throw RefusedTarget.invalid(prefix + name + " is over " + MAX_CHARACTERS + " characters");
    }
    return value.isEmpty() ? Optional.empty() : Optional.of(value);
  }

  <T> Optional<T> value(String name, Scalar<T> type) throws RefusedTarget {
    Optional<String> text = text(name);
    return text.isEmpty()
        ? Optional.empty()
        : Optional.of(RefusedTarget.parse(type, prefix + name, text.get()));
  }

  /** Those of the annotation, by number or name; without it, all that the containers declare. */
  List<Pod.Port> ports() throws RefusedTarget {
    List<Pod.Port> ports = new ArrayList<>();
    for (String item :
        Splitter.on(',').trimResults().omitEmptyStrings().split(text("port").orElse(""))) {
      ports.add(port(item));
    }
    List<Pod.Port> chosen = ports.isEmpty() ? pod.ports() : ports;
    if (chosen.isEmpty() || chosen.size() > MAX_PORTS) {
      throw RefusedTarget.invalid(prefix + "port must name from 1 to " + MAX_PORTS + " ports");
    }
    Map<Integer, Pod.Port> byNumber = new TreeMap<>();
    chosen.forEach(port -> byNumber.putIfAbsent(port.number(), port));
    return List.copyOf(byNumber.values());
  }

  void applyTo(TargetBuilder draft) throws RefusedTarget {
    draft.scheme = value("scheme", ScrapeOptions.SCHEME).orElse(draft.scheme);
    draft.interval = value("collectionInterval", ScrapeOptions.INTERVAL).orElse(draft.interval);
    draft.timeout = value("collectionTimeout", Scalars.POSITIVE_DURATION).orElse(draft.timeout);
    Map<String, List<String>> params = new TreeMap<>();
    try {
      if (text("path").isPresent()) {
        QueryStringDecoder path = new QueryStringDecoder(written("path"));
        draft.path = path.path();
        params.putAll(path.parameters());
      }
      params.putAll(new QueryStringDecoder(text("params").orElse(""), false).parameters());
    } catch (IllegalArgumentException e) {
      throw RefusedTarget.invalid(prefix + "path or params has a % that encodes nothing");
    }
    for (String key : pod.annotations().keySet()) {
      if (key.startsWith(prefix + PARAM)) {
        String name = key.substring(prefix.length());
        params.put(name.substring(PARAM.length()), List.of(text(name).orElse("")));
      }
    }
    draft.params = params.isEmpty() ? draft.params : params;
  }

  private Pod.Port port(String item) throws RefusedTarget {
    for (Pod.Port declared : pod.ports()) {
      if (item.equals(declared.name()) || item.equals(Integer.toString(declared.number()))) {
        return declared;
      }
    }
    if (item.chars().anyMatch(Character::isLetter)) {
      throw RefusedTarget.invalid(prefix + "port names a TCP port that no container declares");
    }
    return new Pod.Port("", "", RefusedTarget.parse(PORT, prefix + "port", item));
  }

  private String written(String name) {
    return pod.annotations().getOrDefault(prefix + name, "").strip();
  }
}
