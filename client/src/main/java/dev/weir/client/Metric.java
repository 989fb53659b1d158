package dev.weir.client;

import dev.weir.client.export.Point;
import dev.weir.client.export.Value;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A metric's definition, and the way to its series. Generated classes call this; applications call
 * those.
 *
 * <p>A tag's value is a string, an enum constant whose {@code toString} is exported, or null to
 * leave the tag out. A method that took any number of them would allocate an array, so a generated
 * class does its own search: {@link #hash}, {@link #first}, {@link Entry#has}, and only then {@link
 * #create}.
 */
public final class Metric<S extends Series> {
  private static final int MAX_TAG_VALUE_BYTES = 2048; // what Weir takes by default

  private final BiFunction<SeriesTable<?>, Map<String, String>, S> factory;
  private final List<String> namespace;
  private final String name;
  private final String description;
  private final List<String> tagNames;
  private final SeriesTable<S> table;

  private Metric(
      BiFunction<SeriesTable<?>, Map<String, String>, S> factory,
      List<String> path,
      String description,
      List<String> tagNames) {
    this.factory = factory;
    this.namespace = List.copyOf(path.subList(0, path.size() - 1));
    this.name = path.get(path.size() - 1);
    this.description = description;
    this.tagNames = List.copyOf(tagNames);
    this.table = Registry.PROCESS.tableOf(this);
  }

  /** Defines a count. The path is its namespaces, then its name. */
  public static Metric<Counter> count(List<String> path, String description, List<String> tags) {
    return new Metric<>(Counter::new, path, description, tags);
  }

  /** Defines a gauge. The path is its namespaces, then its name. */
  public static Metric<Gauge> gauge(List<String> path, String description, List<String> tags) {
    return new Metric<>(Gauge::new, path, description, tags);
  }

  /** Defines a histogram. The path is its namespaces, then its name. */
  public static Metric<Histogram> histogram(
      List<String> path, String description, List<String> tags) {
    return new Metric<>(Histogram::new, path, description, tags);
  }

  /** Returns the process's series for these values, and keeps it from being let go. */
  public S bind(@Nullable Object... values) {
    return table.bind(values);
  }

  /** As {@link #bind}, but the series is that of the given client. */
  public S bindIn(MetricsClient client, @Nullable Object... values) {
    return client.registry().tableOf(this).bind(values);
  }

  /** Mixes the next tag's value into a hash, which starts as 0. */
  public static int hash(int hash, @Nullable String value) {
    return 31 * hash + (value == null ? 0 : value.hashCode());
  }

  /** Mixes the next tag's value into a hash, which starts as 0. */
  public static int hash(int hash, @Nullable Enum<?> value) {
    return 31 * hash + (value == null ? 0 : value.ordinal() + 1);
  }

  /** Returns the first of the series that may have this hash. */
  public @Nullable Entry<S> first(int hash) {
    return table.first(hash);
  }

  /** Returns whether a new combination would be past the cap. */
  public boolean isFull() {
    return table.isFull();
  }

  /** Returns the series for combinations past the cap. */
  public S overflow() {
    return table.overflow();
  }

  /** Returns the series for values that a search did not find. */
  public S create(@Nullable Object... values) {
    return table.findOrAdd(values);
  }

  /** Returns the namespaces and the name, with dots between them. */
  @Override
  public String toString() {
    return namespace.isEmpty() ? name : String.join(".", namespace) + "." + name;
  }

  S newSeries(SeriesTable<S> owner, Map<String, String> tags) {
    return factory.apply(owner, tags);
  }

  Point point(Map<String, String> tags, Value value) {
    return new Point(namespace, name, description, tags, value);
  }

  Map<String, String> tags(@Nullable Object[] values) {
    var tags = new LinkedHashMap<String, String>();
    for (int tag = 0; tag < values.length; tag++) {
      Object value = values[tag];
      if (value != null && !value.toString().isEmpty()) {
        tags.put(tagNames.get(tag), exportable(value.toString()));
      }
    }
    return Collections.unmodifiableMap(tags);
  }

  /** Cuts a value to size between two characters, and replaces halves of surrogate pairs. */
  private static String exportable(String value) {
    var bytes = ByteBuffer.allocate((int) Math.min(MAX_TAG_VALUE_BYTES, 3L * value.length()));
    StandardCharsets.UTF_8
        .newEncoder()
        .onMalformedInput(CodingErrorAction.REPLACE)
        .encode(CharBuffer.wrap(value), bytes, true);
    String exportable = StandardCharsets.UTF_8.decode(bytes.flip()).toString();
    return exportable.equals(value) ? value : exportable;
  }

  /** A link in a chain of series. It never changes, so a search needs no lock. */
  public static final class Entry<S extends Series> {
    final @Nullable Object[] values;
    // Copies of the first values, which save most searches a step through the array.
    private final @Nullable Object first;
    private final @Nullable Object second;
    private final S series;
    private final @Nullable Entry<S> next;

    Entry(@Nullable Object[] values, S series, @Nullable Entry<S> next) {
      this.values = values;
      this.first = values.length > 0 ? values[0] : null;
      this.second = values.length > 1 ? values[1] : null;
      this.series = series;
      this.next = next;
    }

    /** Returns whether the tag at this place has this value. An empty one is the same as none. */
    @SuppressWarnings("ReferenceEquality") // a short cut
    public boolean has(int tag, @Nullable String value) {
      Object held = value(tag);
      return held == value
          || (value != null && (held == null ? value.isEmpty() : value.equals(held)));
    }

    /** Returns whether the tag at this place has this value. */
    public boolean has(int tag, @Nullable Enum<?> value) {
      return value(tag) == value;
    }

    private @Nullable Object value(int tag) {
      return tag == 0 ? first : tag == 1 ? second : values[tag];
    }

    public S series() {
      return series;
    }

    public @Nullable Entry<S> next() {
      return next;
    }
  }
}
