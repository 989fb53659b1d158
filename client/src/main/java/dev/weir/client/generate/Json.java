package dev.weir.client.generate;

import java.util.List;
import java.util.Map;

/** A JSON value that knows its line. */
sealed interface Json {
  int line();

  /** Names the value in a message. */
  String describe();

  record Member(String key, int line, Json value) {}

  record Members(int line, Map<String, Member> members) implements Json {
    @Override
    public String describe() {
      return "an object";
    }
  }

  record Items(int line, List<Json> items) implements Json {
    @Override
    public String describe() {
      return "a list";
    }
  }

  record Text(int line, String text) implements Json {
    @Override
    public String describe() {
      return Mistakes.quote(text);
    }
  }

  /** A number, true, false or null, as it was written. */
  record Literal(int line, String text) implements Json {
    @Override
    public String describe() {
      return text;
    }
  }
}
