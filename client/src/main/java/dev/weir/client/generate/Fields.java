package dev.weir.client.generate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** An object of the spec. A field of the wrong kind is noted as a mistake, and reads as absent. */
final class Fields {
  private static final List<String> FOR_EDITORS = List.of("$schema", "$comment");

  private final Json json;
  private final String path;
  private final Mistakes mistakes;
  private final Map<String, Json.Member> members;

  Fields(Json json, String path, List<String> known, Mistakes mistakes) {
    this.json = json;
    this.path = path;
    this.mistakes = mistakes;
    members = json instanceof Json.Members object ? object.members() : Map.of();
    if (!(json instanceof Json.Members)) {
      String fix = "write an object, whose keys are " + String.join(", ", known);
      mistakes.add(json.line(), path, "is " + json.describe(), fix);
    }
    for (String key : members.keySet()) {
      if (!known.contains(key) && !FOR_EDITORS.contains(key)) {
        mistake(key, "is not a known key", Mistakes.suggest(key, known));
      }
    }
  }

  int line(String key) {
    Json.Member member = members.get(key);
    return member == null ? json.line() : member.line();
  }

  String path(String key) {
    return path.isEmpty() ? key : path + "." + key;
  }

  void mistake(String key, String fault, String fix) {
    mistakes.add(line(key), path(key), fault, fix);
  }

  boolean has(String key) {
    return value(key).isPresent();
  }

  void require(String key, String fix) {
    if (json instanceof Json.Members && !has(key)) {
      mistake(key, "is missing", fix);
    }
  }

  Optional<String> text(String key) {
    return get(key, Json.Text.class, "write text in double quotes").map(Json.Text::text);
  }

  /** Reads a field that must be there, and be one of these words. */
  Optional<String> choice(String key, Collection<String> words) {
    require(key, "add it, as one of " + String.join(", ", words));
    Optional<String> word = text(key);
    if (word.isPresent() && !words.contains(word.get())) {
      mistake(key, Mistakes.quote(word.get()) + " is unknown", Mistakes.suggest(word.get(), words));
    }
    return word.filter(words::contains);
  }

  boolean flag(String key) {
    String written = value(key).map(Json::describe).orElse("false");
    if (!written.equals("true") && !written.equals("false")) {
      mistake(key, "is " + written, "write true or false, without quotes");
    }
    return written.equals("true");
  }

  List<Json> items(String key) {
    return get(key, Json.Items.class, "write a list, in [ ]")
        .map(Json.Items::items)
        .orElse(List.of());
  }

  /** Reads an object whose keys are names that the author chose. */
  List<Json.Member> named(String key) {
    var named = new ArrayList<Json.Member>();
    get(key, Json.Members.class, "write an object, with a key for each name")
        .ifPresent(object -> named.addAll(object.members().values()));
    named.removeIf(member -> member.key().equals("$comment"));
    return named;
  }

  private <T extends Json> Optional<T> get(String key, Class<T> kind, String fix) {
    Optional<Json> value = value(key);
    if (value.isPresent() && !kind.isInstance(value.get())) {
      mistake(key, "is " + value.get().describe(), fix);
    }
    return value.filter(kind::isInstance).map(kind::cast);
  }

  private Optional<Json> value(String key) {
    return Optional.ofNullable(members.get(key))
        .map(Json.Member::value)
        .filter(value -> !value.describe().equals("null"));
  }
}
