package dev.weir.router.request;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.primitives.Bytes;
import java.io.ByteArrayInputStream;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CompressionTest {
  private static final int LIMIT = 300_000;

  private BodyPool pool = new BodyPool(LIMIT, 1 << 30);

  @AfterEach
  void everyArrayCameBack() {
    assertThat(pool.inFlightBytes()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void bodiesUpToTheLimitComeOutWhole(Compressors sender) throws Exception {
    for (int size : new int[] {0, 1, 4096, 4097, 70_000, LIMIT}) {
      byte[] plain = text(size);
      assertThat(decompress(sender.header, sender.compress(plain))).isEqualTo(plain);
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneByteMoreIsTooLarge(Compressors sender) throws Exception {
    assertRefused(sender.header, sender.compress(text(LIMIT + 1)), Refusal.Kind.TOO_LARGE);
  }

  @ParameterizedTest
  @EnumSource
  void aBodyCutShortIsMalformed(Compressors sender) throws Exception {
    byte[] packed = sender.compress(text(5000));
    assertRefused(sender.header, Arrays.copyOf(packed, packed.length - 9), Refusal.Kind.MALFORMED);
  }

  @ParameterizedTest
  @EnumSource
  void damageIsRefusedOrDecodedButNeverThrown(Compressors sender) throws Exception {
    byte[] packed = sender.compress(text(2000));
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 300; i++) {
      byte[] damaged = packed.clone();
      damaged[random.nextInt(i % 2 == 0 ? 24 : packed.length)] = (byte) random.nextInt();
      try {
        decompress(sender.header, damaged);
      } catch (Refusal e) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  @Test
  void gzipMembersAreJoined() throws Exception {
    byte[] member = Compressors.GZIP.compress(text(100));
    assertThat(decompress("gzip", Bytes.concat(member, member)))
        .isEqualTo(Bytes.concat(text(100), text(100)));
  }

  @Test
  void aBombIsRefusedWithoutTheMemoryThatItWouldFill() throws Exception {
    pool = new BodyPool(64 << 20, 32 << 20);
    assertRefused("zstd", Compressors.ZSTD.compress(new byte[65 << 20]), Refusal.Kind.TOO_LARGE);
  }

  @Test
  void aBodyLargerThanAnyPooledArrayComesOutWhole() throws Exception {
    pool = new BodyPool(64 << 20, 1 << 30);
    byte[] plain = new byte[BodyPool.MAX_POOLED_BYTES + 5];
    plain[plain.length - 5] = 7;
    assertThat(Arrays.mismatch(decompress("zstd", Compressors.ZSTD.compress(plain)), plain))
        .isEqualTo(-1);
  }

  @Test
  void aSpentBudgetAsksForARetry() throws Exception {
    pool = new BodyPool(LIMIT, 100_000);
    assertRefused("gzip", Compressors.GZIP.compress(new byte[200_000]), Refusal.Kind.BUSY);
  }

  @Test
  void arraysAreReused() throws Exception {
    Body body = pool.newBody();
    body.reserve(100_000);
    byte[] first = body.array();
    body.close();
    try (Body next = pool.newBody()) {
      next.reserve(90_000);
      assertThat(next.array()).isSameAs(first);
    }
  }

  private void assertRefused(String header, byte[] sent, Refusal.Kind kind) {
    assertThatThrownBy(() -> decompress(header, sent))
        .isInstanceOfSatisfying(
            Refusal.class, refusal -> assertThat(refusal.kind()).isEqualTo(kind));
  }

  private byte[] decompress(String header, byte[] sent) throws Exception {
    Body body = pool.newBody();
    body.readFrom(new ByteArrayInputStream(sent));
    try (Body plain = Compression.named(header).decompress(body)) {
      return Arrays.copyOf(plain.array(), plain.size());
    }
  }

  private static byte[] text(int size) {
    Random random = new Random(size);
    byte[] text = new byte[size];
    for (int i = 0; i < size; i++) {
      text[i] = (byte) ('a' + random.nextInt(3));
    }
    return text;
  }
}
