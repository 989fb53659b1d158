package dev.weir.common.yaml;

import dev.weir.common.mistake.Spelling;
import dev.weir.common.yaml.Containers.Reader;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A mapping being read. Asking for a key declares it: a key that no reader asked for is reported as
 * unknown, and the schema lists exactly the keys asked for. A faulty value is reported and then
 * reads as left out, so that one pass finds every mistake.
 */
public final class Section {
  private record Key(ValueType<?> type, @Nullable String fallback, String description) {}

  private final Value place;
  private final int problemsBefore;
  private final Map<String, Value> entries;
  private final Map<String, Key> keys = new LinkedHashMap<>();
  private final List<String> foreign = new ArrayList<>();
  private final List<String> required = new ArrayList<>();

  private Section(Value place) {
    this.place = place;
    this.problemsBefore = place.file().problemCount();
    this.entries = place.entries();
  }

  /** Reads a mapping, or nothing at all, with {@code reader}. */
  public static <T> @Nullable T read(Value place, Reader<T> reader) {
    if (place.isGiven() && !place.isMapping()) {
      place.report(
          (place.path().isEmpty() ? "the file is " : "is ") + place.shape() + ", but takes keys",
          "write \"key: value\" with the keys " + String.join(", ", declare(reader).keys.keySet()));
      return null;
    }
    Section section = new Section(place);
    T result = reader.read(section);
    section.reportUnknownKeys();
    return result;
  }

  /** Returns a value that has a default, written as the user would write it. */
  public <T> T get(String key, Scalar<T> type, String fallback, String description) {
    T value = find(key, new Key(type, fallback, description), type);
    return value != null ? value : type.parse(fallback);
  }

  /** Returns a value that may be left out. */
  public <T> Optional<T> optional(String key, ValueType<T> type, String description) {
    return Optional.ofNullable(find(key, new Key(type, null, description), type));
  }

  /** Returns a list, which is empty when left out. */
  public <T> List<T> list(String key, ValueType<T> item, String description) {
    return optional(key, Containers.list(item), description).orElse(List.of());
  }

  /** Returns a value that must be given; null when it is missing or faulty, which is reported. */
  public <T> @Nullable T required(String key, ValueType<T> type, String description) {
    required.add(key);
    boolean misspelt = entries.keySet().stream().anyMatch(written -> isTypoOf(written, key));
    if (!has(key) && !misspelt) {
      report(key, "is missing", "add it");
    }
    return find(key, new Key(type, null, description), type);
  }

  /** Returns a nested section, all defaults when left out. Its reader requires no key. */
  public <T> T section(String key, Reader<T> reader, String description) {
    return optional(key, Containers.section(reader), description)
        .orElseGet(() -> Objects.requireNonNull(reader.read(new Section(place.absent(key)))));
  }

  /** Explains why Weir has no key that fits the expression. Ask after the keys that it has. */
  public void refuse(String keyRegex, String fault, String fix) {
    foreignKeys(keyRegex).forEach(key -> report(key, fault, fix));
  }

  /** Lets keys of another product's pass unread, and keeps them out of the schema. */
  public void ignore(String keyRegex) {
    var unused = foreignKeys(keyRegex);
  }

  /** Whether this section is in the file at all. */
  public boolean isGiven() {
    return place.isGiven();
  }

  public boolean has(String key) {
    return at(key).isGiven();
  }

  /**
   * Whether all is well so far. Ask after the last key, before checks across keys, which would
   * otherwise blame the user for a default that stands in for a faulty value.
   */
  public boolean isSound() {
    return place.file().problemCount() == problemsBefore
        && entries.keySet().stream().allMatch(this::isDeclared);
  }

  /** Returns the place of a key, given or not. */
  public Value at(String key) {
    Value value = entries.get(key);
    return value != null ? value : place.absent(key);
  }

  public void report(String key, String fault, String fix) {
    at(key).report(fault, fix);
  }

  private List<String> foreignKeys(String keyRegex) {
    List<String> found =
        entries.keySet().stream().filter(key -> !isDeclared(key) && key.matches(keyRegex)).toList();
    foreign.addAll(found);
    return found;
  }

  private boolean isDeclared(String key) {
    return keys.containsKey(key) || foreign.contains(key);
  }

  private static boolean isTypoOf(String written, String key) {
    return !written.equals(key)
        && Spelling.closest(written, List.of(key)).isPresent()
        && Math.abs(written.length() - key.length()) <= 1;
  }

  private <T> @Nullable T find(String name, Key key, ValueType<T> type) {
    keys.put(name, key);
    return has(name) ? type.read(at(name)) : null;
  }

  private void reportUnknownKeys() {
    entries.forEach(
        (name, value) -> {
          if (!isDeclared(name)) {
            value.report("is not a known key", fixForUnknown(name));
          }
        });
  }

  private String fixForUnknown(String name) {
    if (name.contains(":")) {
      return "put a space after the colon";
    }
    for (Map.Entry<String, Key> key : keys.entrySet()) {
      if (key.getValue().type().schema().get("properties") instanceof Map<?, ?> nested
          && nested.containsKey(name.replace(key.getKey() + ".", ""))) {
        return "indent it under \"" + key.getKey() + ":\"";
      }
    }
    return Spelling.suggest(name, keys.keySet());
  }

  /** Runs a reader over nothing, to learn its keys. */
  private static Section declare(Reader<?> reader) {
    Section section = new Section(new YamlFile("", text -> text).emptyDocument());
    reader.read(section);
    return section;
  }

  static Map<String, Object> schemaOf(Reader<?> reader) {
    Section section = declare(reader);
    Map<String, Object> properties = new LinkedHashMap<>();
    section.keys.forEach((name, key) -> properties.put(name, schemaOf(key)));
    Map<String, Object> schema = new LinkedHashMap<>();
    schema.put("type", List.of("object", "null"));
    schema.put("additionalProperties", false);
    if (!section.required.isEmpty()) {
      schema.put("required", section.required);
    }
    schema.put("properties", properties);
    return schema;
  }

  private static Map<String, Object> schemaOf(Key key) {
    Map<String, Object> schema = new LinkedHashMap<>(key.type().schema());
    String fallback = key.fallback();
    boolean stated = fallback != null && !fallback.isEmpty();
    schema.put("description", key.description() + (stated ? " Default: " + fallback + "." : ""));
    return schema;
  }
}
