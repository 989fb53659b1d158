package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The kinds of value that hold others. A faulty item is reported and left out. */
public final class Containers {
  private Containers() {}

  /** Builds a value from a mapping's keys. It must ask for every key before it gives up. */
  public interface Reader<T> {
    /** Returns null only when a mistake has been reported. */
    @Nullable T read(Section section);
  }

  /** A mapping with the keys that {@code reader} asks for. */
  public static <T> ValueType<T> section(Reader<T> reader) {
    return new Container<>(value -> Section.read(value, reader), () -> Section.schemaOf(reader));
  }

  public static <T> ValueType<List<T>> list(ValueType<T> item) {
    return list(item, (items, places) -> {});
  }

  /** A list whose items {@code check} sees together, each with its place in the file. */
  public static <T> ValueType<List<T>> list(
      ValueType<T> item, BiConsumer<List<T>, List<Value>> check) {
    return new Container<>(value -> readList(value, item, check), () -> listSchema(item));
  }

  /** A list in which no two items may have the same {@code identity}, which {@code what} names. */
  public static <T> ValueType<List<T>> distinctList(
      ValueType<T> item, String what, Function<T, ?> identity) {
    return list(item, (items, places) -> reportRepeats(items, places, what, identity));
  }

  /** Reports each item whose identity an earlier one has. */
  public static <T> void reportRepeats(
      List<T> items, List<Value> places, String what, Function<T, ?> identity) {
    Map<Object, Value> seen = new HashMap<>();
    for (int i = 0; i < items.size(); i++) {
      Value earlier = seen.putIfAbsent(identity.apply(items.get(i)), places.get(i));
      if (earlier != null) {
        places
            .get(i)
            .report(
                "has the same %s as %s on line %d".formatted(what, earlier.path(), earlier.line()),
                "change or remove one of the two");
      }
    }
  }

  /** A list of distinct items, or one item standing for a list of one. */
  public static <T> ValueType<List<T>> oneOrMore(Scalar<T> item) {
    ValueType<List<T>> many = distinctList(item, "value", value -> value);
    return new Container<>(
        value -> value.isList() ? many.read(value) : item.map(List::of).read(value),
        () -> Map.of("anyOf", List.of(item.schema(), listSchema(item))));
  }

  /** A mapping whose keys the user chooses. */
  public static <K, V> ValueType<Map<K, V>> map(Scalar<K> key, ValueType<V> item) {
    return new Container<>(
        value -> readMap(value, key, item),
        () -> Map.of("type", List.of("object", "null"), "additionalProperties", item.schema()));
  }

  private static Map<String, Object> listSchema(ValueType<?> item) {
    return Map.of("type", List.of("array", "null"), "items", item.schema());
  }

  private static <T> @Nullable List<T> readList(
      Value list, ValueType<T> type, BiConsumer<List<T>, List<Value>> check) {
    if (!list.isList()) {
      list.report(
          "is " + list.shape() + ", but takes a list",
          "write [a, b], or start each item with \"- \"");
      return null;
    }
    List<T> items = new ArrayList<>();
    List<Value> places = new ArrayList<>();
    for (Value place : list.items()) {
      T item = readGiven(place, type);
      if (item != null) {
        items.add(item);
        places.add(place);
      }
    }
    check.accept(items, places);
    return List.copyOf(items);
  }

  private static <K, V> @Nullable Map<K, V> readMap(
      Value map, Scalar<K> keyType, ValueType<V> type) {
    if (!map.isMapping()) {
      map.report("is " + map.shape() + ", but takes a mapping", "write {name: value}");
      return null;
    }
    Map<K, V> entries = new LinkedHashMap<>();
    map.entries()
        .forEach(
            (name, place) -> {
              try {
                K key = keyType.parse(name);
                V item = readGiven(place, type);
                if (item != null) {
                  entries.put(key, item);
                }
              } catch (InvalidValueException e) {
                place.report("the key " + e.fault(), e.fix());
              }
            });
    return Collections.unmodifiableMap(entries);
  }

  private static <T> @Nullable T readGiven(Value place, ValueType<T> type) {
    if (!place.isGiven()) {
      place.report("is empty", "give a value, or remove it");
      return null;
    }
    return type.read(place);
  }

  private interface Parser<T> {
    @Nullable T parse(Value value);
  }

  private record Container<T>(Parser<T> parser, Supplier<Map<String, Object>> describer)
      implements ValueType<T> {
    @Override
    public @Nullable T read(Value value) {
      return parser.parse(value);
    }

    @Override
    public Map<String, Object> schema() {
      return describer.get();
    }
  }
}
