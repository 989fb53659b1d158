package dev.weir.cli.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.aggregator.checkpoint.CheckpointFiles;
import dev.weir.aggregator.disk.FakeDisk;
import dev.weir.aggregator.log.RecordLog;
import dev.weir.aggregator.state.Commands;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/** An aggregator's files, with their checksums made right so that the damage gets past them. */
class StoredFilesFuzzTest {
  @Test
  void noCheckpointKeepsAnAggregatorDown() throws Exception {
    FuzzedAggregator source = ClusterSeeds.loaded();
    source.runAWhile();
    var content = new ByteArrayOutputStream();
    new CheckpointFiles(source.disk.directory("checkpoints"))
        .loadNewest(in -> in.transferTo(content));

    Jazzer.fuzzAggregator(Checkpoint.class, List.of(ClusterSeeds.shrink(content.toByteArray())));
  }

  @Test
  void noRecordKeepsAnAggregatorDown() throws Exception {
    SlotSet own = SlotSet.ownedBy(0, 2);
    List<byte[]> seeds =
        List.of(
            Commands.ring(List.of("a:1", "b:1", "c:1"), 1),
            Commands.limits(SeriesLimits.NONE),
            Commands.closeWindows(),
            Commands.evict(Downstream.START_MILLIS),
            Commands.begin(own, Downstream.START_MILLIS),
            Commands.delivered(2, 1, List.of(0L)),
            Commands.freeze(own, 1, "b:1"),
            Commands.discard(own),
            Commands.restored(7, 100));

    Jazzer.fuzzAggregator(LogRecord.class, seeds.stream().map(ClusterSeeds::shrink).toList());
  }

  @Test
  void noLogFileKeepsAnAggregatorDown() throws Exception {
    FakeDisk log = ClusterSeeds.loaded().disk.directory("log");

    Jazzer.fuzzAggregator(
        LogFile.class, List.of(ClusterSeeds.shrink(FuzzedAggregator.read(log, log.list().get(0)))));
  }

  @Test
  void noQueueFileKeepsAnAggregatorDown() throws Exception {
    FuzzedAggregator source = ClusterSeeds.loaded();
    source.storeIsUp = false;
    source.runAWhile();
    FakeDisk queue = source.disk.directory("queues").directory("store");

    Jazzer.fuzzAggregator(
        QueueFile.class, List.of(FuzzedAggregator.read(queue, queue.list().get(0))));
  }

  public static final class Checkpoint {
    private Checkpoint() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      FuzzedAggregator aggregator = new FuzzedAggregator(FuzzedAggregator.ALONE);
      aggregator.clock.advance(30_000);
      new CheckpointFiles(aggregator.disk.directory("checkpoints"))
          .write(0, out -> out.write(ClusterSeeds.expand(input)));
      aggregator.assertComesUp();
    }
  }

  public static final class LogRecord {
    private LogRecord() {}

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
      FuzzedAggregator aggregator = ClusterSeeds.loaded();
      byte[] record = ClusterSeeds.expand(input);
      try (RecordLog log = RecordLog.open(aggregator.disk.directory("log"), 1 << 20)) {
        log.append(record, 0, record.length);
      }
      aggregator.assertComesUp();
    }
  }

  /** The one target whose checksums stay wrong, for the search for the next whole record. */
  public static final class LogFile {
    private LogFile() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      FuzzedAggregator aggregator = new FuzzedAggregator(FuzzedAggregator.ALONE);
      byte[] file = ClusterSeeds.expand(input);
      aggregator.disk.directory("log").open("0".repeat(19) + ".log").write(0, file, 0, file.length);
      aggregator.assertComesUp();
    }
  }

  public static final class QueueFile {
    // In the header: where the index is, its length, and its checksum.
    private static final int INDEX_AT = 12;
    private static final int INDEX_BYTES = 20;
    private static final int INDEX_CHECKSUM = 24;

    private QueueFile() {}

    /** No guard covers the queue, so it may not throw at all. */
    public static void fuzzerTestOneInput(byte[] input) throws IOException {
      FuzzedAggregator aggregator = new FuzzedAggregator(FuzzedAggregator.ALONE);
      byte[] file = withIndexChecksum(input.clone());
      aggregator
          .disk
          .directory("queues")
          .directory("store")
          .open("0".repeat(18) + "1.flush")
          .write(0, file, 0, file.length);
      try {
        aggregator.start().runAWhile();
      } catch (IOException refusal) {
        assertThat(refusal).hasMessageContaining("newer Weir");
        return;
      }
      aggregator.assertWell();
    }

    private static byte[] withIndexChecksum(byte[] file) {
      if (file.length >= INDEX_CHECKSUM + Integer.BYTES) {
        long at = Bytes.getLong(file, INDEX_AT);
        int length = Bytes.getInt(file, INDEX_BYTES);
        if (at >= 0 && length >= 0 && at <= file.length - length) {
          CRC32C crc = new CRC32C();
          crc.update(file, (int) at, length);
          Bytes.setInt(file, INDEX_CHECKSUM, (int) crc.getValue());
        }
      }
      return file;
    }
  }
}
