package dev.weir.common.yaml;

import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A single value, parsed from its text. YAML's own guess at a type is ignored, so a label named
 * {@code no} stays a word and a number may come from the environment.
 */
public final class Scalar<T> implements ValueType<T> {
  private final Function<String, T> parser;
  private final Map<String, Object> schema;
  private final boolean secret;

  /**
   * @param parser throws {@code InvalidValueException} to refuse the text
   */
  public Scalar(Function<String, T> parser, Map<String, Object> schema) {
    this(parser, schema, false);
  }

  private Scalar(Function<String, T> parser, Map<String, Object> schema, boolean secret) {
    this.parser = parser;
    this.schema = schema;
    this.secret = secret;
  }

  /** Returns a type that checks or converts this one's values further. */
  public <R> Scalar<R> map(Function<T, R> next) {
    return new Scalar<>(parser.andThen(next), schema, secret);
  }

  /** Returns the same type, with its text kept out of error messages. */
  public Scalar<T> secret() {
    return new Scalar<>(parser, schema, true);
  }

  /** Throws {@code InvalidValueException} to refuse the text. */
  public T parse(String text) {
    return parser.apply(text);
  }

  @Override
  public @Nullable T read(Value value) {
    return value.parse(parser, secret);
  }

  @Override
  public Map<String, Object> schema() {
    return schema;
  }
}
