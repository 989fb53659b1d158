package dev.weir.client.export;

import java.util.List;
import java.util.Map;

/**
 * One series in one flush.
 *
 * @param namespace the namespaces around the metric, outermost first
 * @param tags export names and values, in the spec's order, without the tags that were left out
 */
public record Point(
    List<String> namespace,
    String name,
    String description,
    Map<String, String> tags,
    Value value) {

  /** Returns a prefix, unless it is empty, the namespaces and the name, with dots between them. */
  public String dottedName(String prefix) {
    var dotted = new StringBuilder(prefix.isEmpty() ? "" : prefix + ".");
    namespace.forEach(part -> dotted.append(part).append('.'));
    return dotted.append(name).toString();
  }

  /** Returns a key that is equal for the points of one series. */
  public Object seriesKey() {
    return List.of(namespace, name, tags, value.getClass());
  }

  boolean isOfSameMetric(Point other) {
    return name.equals(other.name)
        && namespace.equals(other.namespace)
        && value.getClass() == other.value.getClass();
  }

  Point plus(Point later) {
    return new Point(namespace, name, description, tags, value.plus(later.value));
  }
}
