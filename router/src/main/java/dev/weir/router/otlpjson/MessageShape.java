package dev.weir.router.otlpjson;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A message's fields by their JSON keys, taken from OTLP's own descriptors. */
final class MessageShape {
  static final MessageShape REQUEST =
      of(ExportMetricsServiceRequest.getDescriptor(), new HashMap<>());

  /** {@code message} is the shape of the field's value, if that is a message. */
  record Field(FieldDescriptor descriptor, @Nullable MessageShape message) {}

  private final Map<String, Field> fieldsByKey = new HashMap<>();

  private MessageShape() {}

  @Nullable Field field(String key) {
    return fieldsByKey.get(key);
  }

  private static MessageShape of(Descriptor message, Map<Descriptor, MessageShape> known) {
    MessageShape shape = known.get(message);
    if (shape == null) {
      shape = new MessageShape();
      known.put(message, shape);
      for (FieldDescriptor descriptor : message.getFields()) {
        boolean nested = descriptor.getType() == FieldDescriptor.Type.MESSAGE;
        Field field = new Field(descriptor, nested ? of(descriptor.getMessageType(), known) : null);
        shape.fieldsByKey.put(descriptor.getJsonName(), field);
        // OTLP forbids snake_case, but to skip it as unknown would lose the data under a 200.
        shape.fieldsByKey.put(descriptor.getName(), field);
      }
    }
    return shape;
  }
}
