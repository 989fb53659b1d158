package dev.weir.common.frame;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DefinitionIndexTest {
  private final DefinitionIndex index = new DefinitionIndex();

  @Test
  void idsOfAnySizeAreFoundUntilTheNextShare() {
    int[] ids = IntStream.range(0, 100).map(i -> i << 24 | i % 3).toArray();
    ByteWriter share = new ByteWriter();
    for (int id : ids) {
      share.putInt(id);
      share.putLong(3L * id);
      share.putLong(5L * id);
      share.putString("id " + id);
    }
    ByteReader in = new ByteReader(share.toArray());
    while (in.remaining() > 0) {
      index.define(in);
    }

    for (int id : ids) {
      int at = index.find(id);
      assertThat(index.identity(at)).isEqualTo(3L * id);
      assertThat(index.placement(at)).isEqualTo(5L * id);
      assertThat(
              Arrays.copyOfRange(in.array(), index.offset(at), index.offset(at) + index.length(at)))
          .asString()
          .isEqualTo("id " + id);
    }
    index.clear();
    assertThatThrownBy(() -> index.find(ids[1])).isInstanceOf(MalformedException.class);
  }
}
