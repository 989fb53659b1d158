package dev.weir.aggregator.log;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.aggregator.disk.Disk;
import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.disk.FileDisk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordLogTest {
  private static final int SEGMENT_BYTES = 40;
  private static final String FIRST = Segment.name(0);

  private final FakeDisk disk = new FakeDisk();

  @Test
  void recordsOfAnySizeSurviveReopeningRealFiles(@TempDir Path dir) throws IOException {
    String large = "x".repeat(700_000);
    try (FileDisk files = FileDisk.open(dir)) {
      write(files, "a", "", large, "b").close();
      try (RecordLog log = RecordLog.open(files, SEGMENT_BYTES)) {
        assertThat(read(log)).containsExactly("a", "", large, "b");
      }
    }
  }

  @Test
  void oneDirectoryHasOneOwner(@TempDir Path dir) throws IOException {
    FileDisk first = FileDisk.open(dir);
    assertThatThrownBy(() -> FileDisk.open(dir)).hasMessageContaining("another Weir process");
    first.close();
    FileDisk.open(dir).close();
  }

  @Test
  void tornTailIsCutOffAndReported() throws IOException {
    write(disk, "kept", "torn");
    disk.open(FIRST).truncate(disk.open(FIRST).size() - 1);

    RecordLog log = write(disk, "new");

    assertThat(log.tornBytes()).isEqualTo(15);
    assertThat(read(log)).containsExactly("kept", "new");
  }

  @Test
  void damageCostsOnlyItsOwnRecord() throws IOException {
    RecordLog log = write(disk, "a", "b", "c");
    disk.damage(FIRST, Segment.HEADER_BYTES + 13);

    RecordReader reader = log.reader(0, 64);

    assertThat(read(reader, log)).containsExactly("a", "c");
    assertThat(reader.takeSkippedBytes()).isEqualTo(13);
  }

  @Test
  void failedAppendLeavesNothingBehind() throws IOException {
    RecordLog log = write(disk, "a");
    disk.full(true);
    assertThatThrownBy(() -> append(log, "does not fit")).isInstanceOf(IOException.class);
    disk.full(false);
    append(log, "b");

    assertThat(read(write(disk))).containsExactly("a", "b");
  }

  @Test
  void oldSegmentsAreDeletedAndNewOnesTruncated() throws IOException {
    RecordLog log = write(disk, "x".repeat(50));
    long second = append(log, "y".repeat(50));
    long third = append(log, "z".repeat(50));
    append(log, "w");

    log.deleteBefore(second + 1);
    log.truncate(third);
    log.sync();

    assertThat(log.start()).isEqualTo(second);
    assertThat(read(write(disk))).containsExactly("y".repeat(50));
  }

  @Test
  void laterVersionIsRefusedRatherThanMisread() throws IOException {
    write(disk, "a");
    disk.open(FIRST).write(4, new byte[] {3, 0, ~3, -1}, 0, 4);

    assertThatThrownBy(() -> write(disk)).hasMessageContaining("format version 3");
  }

  @Test
  void syncedRecordsSurviveAPowerCutAtAnyWrite() throws IOException {
    for (int crashAt = 1; crashAt < 60; crashAt++) {
      FakeDisk fragile = new FakeDisk();
      List<String> synced = new ArrayList<>(List.of("first"));
      RecordLog log = write(fragile, "first");
      fragile.crashAtChange(crashAt);
      assertThatThrownBy(
              () -> {
                while (true) {
                  append(log, "record " + synced.size());
                  log.sync();
                  synced.add("record " + synced.size());
                }
              })
          .isInstanceOf(FakeDisk.Crash.class);
      fragile.losePower(new Random(crashAt));

      assertThat(read(write(fragile, "after")))
          .startsWith(synced.toArray(String[]::new))
          .endsWith("after")
          .hasSizeLessThanOrEqualTo(synced.size() + 2);
    }
  }

  private static RecordLog write(Disk on, String... records) throws IOException {
    RecordLog log = RecordLog.open(on, SEGMENT_BYTES);
    for (String record : records) {
      append(log, record);
    }
    log.sync();
    return log;
  }

  private static long append(RecordLog log, String record) throws IOException {
    return log.append(record.getBytes(UTF_8), 0, record.length());
  }

  private static List<String> read(RecordLog log) throws IOException {
    try (RecordReader reader = log.reader(log.start(), 64)) {
      return read(reader, log);
    }
  }

  private static List<String> read(RecordReader reader, RecordLog log) throws IOException {
    List<String> records = new ArrayList<>();
    while (reader.next(log.end())) {
      records.add(new String(reader.bytes(), reader.offset(), reader.length(), UTF_8));
    }
    return records;
  }
}
