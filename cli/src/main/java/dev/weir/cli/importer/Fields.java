package dev.weir.cli.importer;

import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Value;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * A place in a peer's file. It remembers which keys were read, so that every other key, known to
 * the importer or not, gets a note and none vanishes.
 */
final class Fields {
  private final Value place;
  private final Draft draft;
  private final Map<String, Value> entries;
  private final Set<String> read = new HashSet<>();

  Fields(Value place, Draft draft) {
    this.place = place;
    this.draft = draft;
    this.entries = place.entries();
    draft.track(this);
  }

  Value place() {
    return place;
  }

  boolean has(String key) {
    return value(key).isPresent();
  }

  Optional<String> text(String key) {
    return value(key).map(Scalars.TEXT::read);
  }

  /** A missing key fails the import, and reads as empty until it does. */
  String required(String key) {
    if (!has(key)) {
      place.report("has no " + key, "add it, or check that the file is for this importer");
    }
    return text(key).orElse("");
  }

  boolean flag(String key) {
    return value(key).map(Scalars.BOOLEAN::read).orElse(false);
  }

  /** Returns a list of texts, or a single text as a list of one. */
  List<String> texts(String key) {
    List<String> texts = new ArrayList<>();
    for (Value item :
        value(key)
            .map(found -> found.isList() ? found.items() : List.of(found))
            .orElse(List.of())) {
      Optional.ofNullable(Scalars.TEXT.read(item)).ifPresent(texts::add);
    }
    return texts;
  }

  Map<String, String> textMap(String key) {
    Map<String, String> texts = new LinkedHashMap<>();
    child(key)
        .ifPresent(
            map ->
                map.entries.keySet().forEach(name -> texts.put(name, map.text(name).orElse(""))));
    return texts;
  }

  Optional<Fields> child(String key) {
    return value(key).map(this::mapping);
  }

  List<Fields> children(String key) {
    return value(key).map(this::mappings).orElse(List.of());
  }

  /** Returns the items of this place, which must be a list. */
  List<Fields> items() {
    skipRest();
    return mappings(place);
  }

  /** Passes over keys that have no bearing on any series. */
  void ignore(String... keys) {
    read.addAll(List.of(keys));
  }

  /** Passes over all that is unread, once a note has covered the whole. */
  void skipRest() {
    read.addAll(entries.keySet());
  }

  /** Notes that a key, if it is there, is left out. */
  void leaveOut(String key, String reason) {
    value(key).ifPresent(found -> draft.leftOut(found, reason));
  }

  void noteUnread() {
    entries.keySet().stream()
        .filter(key -> !read.contains(key))
        .toList()
        .forEach(key -> leaveOut(key, "Weir has no such setting"));
  }

  private Optional<Value> value(String key) {
    read.add(key);
    return Optional.ofNullable(entries.get(key)).filter(Value::isGiven);
  }

  private List<Fields> mappings(Value list) {
    if (!list.isList()) {
      list.report("a list is expected here", "check that the file is for this importer");
    }
    return list.items().stream().map(this::mapping).toList();
  }

  private Fields mapping(Value found) {
    if (!found.isMapping()) {
      found.report("keys are expected here", "check that the file is for this importer");
    }
    return new Fields(found, draft);
  }
}
