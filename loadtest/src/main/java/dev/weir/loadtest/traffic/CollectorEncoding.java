package dev.weir.loadtest.traffic;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.UnknownFieldSet;
import java.util.Comparator;
import java.util.List;

/**
 * Protobuf as the Collector writes it. It fills its buffer from the end, so a message's fields come
 * in the reverse of the order in which they are declared: a value before its key, points before
 * their metric's name. The elements of a list keep their order.
 */
final class CollectorEncoding {
  private CollectorEncoding() {}

  static ByteString of(Message message) {
    return message.getAllFields().keySet().stream()
        .sorted(Comparator.comparingInt(FieldDescriptor::getIndex).reversed())
        .map(field -> fieldOf(message, field))
        .reduce(ByteString.EMPTY, ByteString::concat);
  }

  private static ByteString fieldOf(Message message, FieldDescriptor field) {
    Object value = message.getField(field);
    if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
      return message.newBuilderForType().setField(field, value).build().toByteString();
    }
    var encoded = UnknownFieldSet.Field.newBuilder();
    for (Object element : value instanceof List<?> list ? list : List.of(value)) {
      encoded.addLengthDelimited(of((Message) element));
    }
    return encoded.build().toByteString(field.getNumber());
  }
}
