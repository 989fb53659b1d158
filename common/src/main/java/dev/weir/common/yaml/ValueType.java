package dev.weir.common.yaml;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How one kind of value is read, and how an editor is told about it. */
public interface ValueType<T> {
  /** Returns the value, or null after reporting what is wrong with it. */
  @Nullable T read(Value value);

  /** Returns the JSON Schema of the value, as maps and lists. */
  Map<String, Object> schema();
}
