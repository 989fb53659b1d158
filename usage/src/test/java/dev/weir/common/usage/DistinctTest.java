package dev.weir.common.usage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DistinctTest {
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 100, 1000})
  void smallCountsAreExactWhateverIsRepeated(int count) {
    Distinct sketch = of(1, count);
    sketch.addAll(of(1, count));
    sketch.addAll(sent(of(1, count / 2)));

    assertThat(sketch.estimate()).isEqualTo(count);
    assertThat(sketch.isEmpty()).isEqualTo(count == 0);
  }

  @ParameterizedTest
  @ValueSource(ints = {4096, 4097, 9000, 50_000, 200_000})
  void overlappingPartsMergeToWithinTwoPercentForEverySeed(int count) {
    for (int seed = 0; seed < 30; seed += 2) {
      Distinct whole = new Distinct();
      whole.addAll(sent(of(seed, count / 4)));
      whole.addAll(sent(of(seed + 1, count - count / 3)));
      whole.addAll(sent(of(seed, count / 3)));

      assertThat(whole.estimate()).isCloseTo(count, withinPercentage(2));
      assertThat(whole.bytes()).isLessThan(33 << 10);
    }
  }

  @Test
  void denseSketchesMergeAsIfOneHadSeenEverything() {
    Distinct merged = of(1, 20_000);
    merged.addAll(of(2, 300_000));
    Distinct whole = of(1, 20_000);
    new SplittableRandom(2).longs(300_000).forEach(whole::add);

    assertThat(merged.estimate()).isEqualTo(whole.estimate());
  }

  @Test
  void clearedSketchCountsAfreshAndBecomesExactAgain() {
    Distinct sketch = of(1, 20_000);
    sketch.clear();
    assertThat(sent(sketch).isEmpty()).isTrue();

    sketch.addAll(of(2, 10));
    sketch.clear();
    sketch.addAll(of(3, 1000));

    assertThat(sent(sketch).estimate()).isEqualTo(1000);
    assertThat(sketch.bytes()).isLessThan(10 << 10);
  }

  @Test
  void leavingOutHashesThatChangeNothingGivesTheSameSketch() {
    Distinct sparing = new Distinct();
    long[] hashes = new SplittableRandom(1).longs(300_000).toArray();
    byte[] marks = new byte[hashes.length];
    for (int i = 0; i < hashes.length; i++) {
      sparing.markChanges(hashes, i, i + 1, marks);
      if (marks[i] == 1) {
        sparing.add(hashes[i]);
      }
    }

    ByteWriter expected = new ByteWriter();
    ByteWriter actual = new ByteWriter();
    of(1, hashes.length).write(expected);
    sparing.write(actual);
    assertThat(actual.toArray()).isEqualTo(expected.toArray());
    sparing.markChanges(hashes, 0, hashes.length, marks);
    assertThat(marks).isEqualTo(new byte[hashes.length]);
  }

  @Test
  void cutMessageIsMalformed() {
    ByteWriter out = new ByteWriter();
    of(1, 20_000).write(out);

    assertThatThrownBy(() -> Distinct.read(new ByteReader(out.array(), 0, 100)))
        .isInstanceOf(MalformedException.class);
  }

  private static Distinct of(long seed, int count) {
    Distinct sketch = new Distinct();
    new SplittableRandom(seed).longs(count).forEach(sketch::add);
    return sketch;
  }

  private static Distinct sent(Distinct sketch) {
    ByteWriter out = new ByteWriter();
    sketch.write(out);
    return Distinct.read(new ByteReader(out.toArray()));
  }
}
