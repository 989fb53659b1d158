package dev.weir.router.protobuf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.CodedOutputStream;
import dev.weir.common.bytes.MalformedException;
import java.io.IOException;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WireTest {
  @Test
  void aWideNumberIsReadWhateverItsLengthAndWhateverFollows() throws IOException {
    Random random = new Random(1);
    Wire wire = new Wire("test");
    for (int i = 0; i < 2000; i++) {
      long value = random.nextLong() >>> random.nextInt(Long.SIZE);
      int length = CodedOutputStream.computeUInt64SizeNoTag(value);
      byte[] bytes = new byte[length + random.nextInt(10)];
      random.nextBytes(bytes);
      CodedOutputStream.newInstance(bytes).writeUInt64NoTag(value);

      wire.wrap(bytes, 0, length);
      assertThat(wire.wideVarint()).isEqualTo(value);
      assertThat(wire.position()).isEqualTo(length);

      wire.wrap(bytes, 0, length - 1);
      assertThatThrownBy(wire::wideVarint).isInstanceOf(MalformedException.class);
    }
  }
}
