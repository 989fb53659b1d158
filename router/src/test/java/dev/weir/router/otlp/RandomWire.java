package dev.weir.router.otlp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.protobuf.Wire;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/**
 * Encodes a random message in ways that protobuf allows though no library writes them: fields in
 * any order, twice or not at all, packed or not, and among unknown ones.
 */
final class RandomWire {
  private static final List<String> TEXTS =
      List.of(
          "",
          "a",
          "b.c",
          "é\"",
          "s",
          "1",
          "name",
          "service.name",
          "service.namespace",
          "service.instance.id",
          "8 bytes!",
          "sixteen bytes...");
  private static final double[] DOUBLES = {0, 1, -2.5, 0.125, 4096, Double.NaN};
  private static final int MAX_DEPTH = 10;

  private final Random random;

  RandomWire(Random random) {
    this.random = random;
  }

  byte[] message(Descriptor type, int depth) {
    List<byte[]> fields = new ArrayList<>();
    // A oneof has one member twice, or several once. Given A, B and A again, Java's generated
    // classes merge both As, where protobuf's specification has B clear the first.
    int twice = random.nextInt(8) == 0 ? random.nextInt(8) : -1;
    for (FieldDescriptor field : type.getFields()) {
      for (int left = depth < MAX_DEPTH ? occurrences(field, twice) : 0; left > 0; left--) {
        fields.add(field(field, depth));
      }
    }
    if (random.nextInt(6) == 0) {
      fields.add(unknownField());
    }
    if (random.nextBoolean()) {
      Collections.shuffle(fields, random);
    }
    ByteWriter out = new ByteWriter();
    fields.forEach(out::put);
    return out.toArray();
  }

  private int occurrences(FieldDescriptor field, int twice) {
    if (field.getRealContainingOneof() != null) {
      List<FieldDescriptor> members = field.getRealContainingOneof().getFields();
      if (twice >= 0) {
        return members.get(twice % members.size()).equals(field) ? 2 : 0;
      }
      return random.nextInt(members.size() * 3) < 4 ? 1 : 0;
    }
    return field.isRepeated()
        ? random.nextInt(3)
        : new int[] {0, 1, 1, 1, 1, 1, 1, 2}[random.nextInt(8)];
  }

  private byte[] field(FieldDescriptor field, int depth) {
    ByteWriter out = new ByteWriter();
    if (field.isPackable() && random.nextBoolean()) {
      ByteWriter packed = new ByteWriter();
      for (int left = random.nextInt(4); left > 0; left--) {
        value(field, depth, packed);
      }
      out.putVarint(field.getNumber() << 3 | Wire.SIZED);
      out.putSized(packed.toArray());
    } else {
      out.putVarint(field.getNumber() << 3 | field.getLiteType().getWireType());
      value(field, depth, out);
    }
    return out.toArray();
  }

  private void value(FieldDescriptor field, int depth, ByteWriter out) {
    switch (field.getType()) {
      case MESSAGE -> out.putSized(message(field.getMessageType(), depth + 1));
      case STRING, BYTES -> out.putSized(TEXTS.get(random.nextInt(TEXTS.size())).getBytes(UTF_8));
      case DOUBLE -> out.putDouble(DOUBLES[random.nextInt(DOUBLES.length)]);
      case FIXED64, SFIXED64 -> out.putLong(number());
      case ENUM ->
          out.putVarint(random.nextInt(8) == 0 ? random.nextInt(4) : 1 + random.nextInt(2));
      default -> out.putVarint(random.nextBoolean() ? 0 : number());
    }
  }

  private long number() {
    return random.nextInt(12) == 0 ? -random.nextInt(300) : random.nextInt(300);
  }

  /** Either a new number, or a known one with a wire type that no field of OTLP's metrics has. */
  private byte[] unknownField() {
    ByteWriter out = new ByteWriter();
    int tag = (20 + random.nextInt(500)) << 3;
    switch (random.nextInt(4)) {
      case 0 -> {
        out.putVarint((1 + random.nextInt(14)) << 3 | Wire.FIXED32);
        out.putInt(7);
      }
      case 1 -> {
        out.putVarint(tag | Wire.SIZED);
        out.putString("later");
      }
      case 2 -> {
        out.putVarint(tag | 3);
        out.put(unknownField());
        out.putVarint(tag | 4);
      }
      default -> {
        out.putVarint(tag | Wire.VARINT);
        out.putVarint(number());
      }
    }
    return out.toArray();
  }
}
