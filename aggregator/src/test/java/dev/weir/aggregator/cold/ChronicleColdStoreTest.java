package dev.weir.aggregator.cold;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.aggregator.engine.ColdStore;
import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChronicleColdStoreTest {
  private static final long HOUR = 3_600_000;

  @TempDir Path dataDir;
  private ColdDirectory directory;
  private ColdStore store;

  @BeforeEach
  void open() throws IOException {
    directory = new ColdDirectory(dataDir);
    store = ChronicleColdStore.open(dataDir, Duration.ofHours(24));
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void makesNoFileUntilThereIsARow() throws IOException {
    store.sync();
    store.expire(HOUR);

    assertThat(get(1)).isNull();
    assertThat(dataDir).isEmptyDirectory();
  }

  @Test
  void growsAndGivesTheNewestOfValuesOfAnySizeAfterARestart() throws IOException {
    Random random = new Random(1);
    Map<Long, String> expected = new HashMap<>();
    for (int i = 0; i < 30_000; i++) {
      long key = random.nextInt(20_000);
      expected.put(key, i + "x".repeat(random.nextInt(i % 50 == 0 ? 60_000 : 60)));
      put(key, expected.get(key), 0);
    }
    restart();

    Map<Long, String> visited = new HashMap<>();
    store.forEach(
        (key, value, offset, length) ->
            assertThat(visited.put(key, new String(value, offset, length, ISO_8859_1))).isNull());
    assertThat(visited.equals(expected)).isTrue();
    assertThat(
            expected.keySet().parallelStream().filter(key -> !expected.get(key).equals(get(key))))
        .isEmpty();
    assertThat(directory.mapFiles()).hasSizeGreaterThan(1);
    assertThat(store.lostRows()).isFalse();
  }

  @Test
  void keepsRowsForForgetAfterWhileDiskUseLevelsOff() throws IOException {
    List<Integer> files = new ArrayList<>();
    for (int hour = 0; hour < 96; hour++) {
      put(hour, "row", hour * HOUR);
      store.expire(hour * HOUR);
      files.add(directory.mapFiles().size());
      assertThat(get(Math.max(0, hour - 24))).isEqualTo("row");
    }
    assertThat(files).allMatch(count -> count <= 6);
    assertThat(get(60)).isNull();

    store.expire(200 * HOUR);
    restart();
    assertThat(directory.mapFiles()).isEmpty();
    assertThat(store.lostRows()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"deleted", "emptied", "cut short", "header", "body zeroed", "body random"})
  void aLostFileIsFlaggedOnceAndNeverUncoversAnOlderValue(String harm) throws IOException {
    put(1, "older", 0);
    put(1, "newer", 7 * HOUR);
    put(2, "newest", 14 * HOUR);
    store.sync();
    store.close();
    harm(directory.mapFile(2), harm);
    open();

    assertThat(List.of(store.lostRows(), store.lostRows())).containsExactly(true, false);
    assertThat(get(1)).isNull();
    assertThat(get(2)).isEqualTo("newest");
    put(1, "again", 15 * HOUR);
    restart();
    assertThat(store.lostRows()).isFalse();
    assertThat(get(1)).isEqualTo("again");
  }

  @Test
  void anUnreadableFileIsKeptAside() throws IOException {
    put(1, "row", 0);
    store.sync();
    store.close();
    harm(directory.mapFile(1), "header");
    open();

    assertThat(Path.of(directory.mapFile(1) + ".damaged")).isNotEmptyFile();
  }

  @ParameterizedTest
  @ValueSource(strings = {"deleted", "emptied", "header"})
  void aLostManifestIsFlagged(String harm) throws IOException {
    put(1, "row", 0);
    store.sync();
    store.close();
    harm(directory.manifest, harm);
    open();

    assertThat(store.lostRows()).isTrue();
    assertThat(get(1)).isNull();
  }

  @Test
  void aDamagedRowCostsThatRowOnly() throws IOException {
    put(1, "older", 0);
    put(2, "bystander", 0);
    put(1, "the newer value", 7 * HOUR);
    store.sync();
    store.close();
    String bytes = Files.readString(directory.mapFile(2), ISO_8859_1);
    Files.writeString(
        directory.mapFile(2), bytes.replace("newer value", "wrong value"), ISO_8859_1);
    open();

    assertThat(store.lostRows()).isTrue();
    assertThat(get(1)).isNull();
    assertThat(get(2)).isEqualTo("bystander");
  }

  @Test
  void refusesRowsWhileTheDiskIsFullAndThenCarriesOn() throws IOException {
    AtomicLong free = new AtomicLong(1 << 20);
    store = new ChronicleColdStore(dataDir, Duration.ofHours(24), path -> free.get());

    assertThatThrownBy(() -> put(1, "row", 0)).hasMessageContaining("too little free space");
    free.set(1 << 30);
    put(1, "row", 0);
    assertThat(get(1)).isEqualTo("row");
  }

  @Test
  void syncedRowsSurviveAKillInTheMiddleOfWriting() throws Exception {
    Process writer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + Path.of(System.getProperty("weir.root"), "config", "jvm.options"),
                "-cp",
                System.getProperty("java.class.path"),
                EndlessWriter.class.getName(),
                dataDir.toString())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    try {
      assertThat(writer.inputReader().lines().anyMatch("writing"::equals)).isTrue();
    } finally {
      writer.destroyForcibly().waitFor();
    }
    open();

    assertThat(IntStream.range(0, 1000).mapToObj(this::get)).containsOnly("synced");
    assertThat(store.lostRows()).isFalse();
    put(-1, "after", 0);
    assertThat(get(-1)).isEqualTo("after");
  }

  /** Syncs a thousand rows, then adds more until it is killed or reaches a bound. */
  static final class EndlessWriter {
    public static void main(String[] args) throws IOException {
      ColdStore store = ChronicleColdStore.open(Path.of(args[0]), Duration.ofHours(24));
      byte[] value = "synced".getBytes(ISO_8859_1);
      for (int key = 0; key < 1_000_000; key++) {
        store.put(key, value, 0, value.length, 0);
        if (key == 999) {
          store.sync();
        } else if (key == 2000) {
          System.out.println("writing");
        }
      }
    }
  }

  private static void harm(Path path, String how) throws IOException {
    if (how.equals("deleted")) {
      Files.delete(path);
      return;
    }
    try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
      byte[] junk = new byte[how.equals("header") ? 64 : (int) Math.max(0, file.length() - 4096)];
      if (!how.equals("body zeroed")) {
        new Random(2).nextBytes(junk);
      }
      switch (how) {
        case "emptied" -> file.setLength(0);
        case "cut short" -> file.setLength(file.length() / 2);
        default -> {
          file.seek(how.equals("header") ? 0 : 4096);
          file.write(junk);
        }
      }
    }
  }

  private void restart() throws IOException {
    store.sync();
    store.close();
    open();
  }

  private void put(long key, String value, long nowMillis) throws IOException {
    store.put(key, ("_" + value).getBytes(ISO_8859_1), 1, value.length(), nowMillis);
  }

  private String get(long key) {
    ByteWriter into = new ByteWriter();
    return store.get(key, into) ? new String(into.toArray(), ISO_8859_1) : null;
  }
}
