package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Lists in records, checkpoints and messages: a count, then the items. */
public final class Codec {
  private Codec() {}

  public static <T> void writeList(
      Collection<T> items, BiConsumer<T, ByteWriter> writer, ByteWriter out) {
    out.putVarint(items.size());
    items.forEach(item -> writer.accept(item, out));
  }

  public static <T> List<T> readList(ByteReader in, Function<ByteReader, T> reader) {
    List<T> items = new ArrayList<>();
    for (int left = in.getLength(); left > 0; left--) {
      items.add(reader.apply(in));
    }
    return items;
  }

  public static void writeStrings(Collection<String> items, ByteWriter out) {
    writeList(items, (item, to) -> to.putString(item), out);
  }

  public static List<String> readStrings(ByteReader in) {
    return readList(in, ByteReader::getString);
  }
}
