package dev.weir.aggregator.node.internal;

import dev.weir.aggregator.disk.Disk;
import java.io.IOException;

/** An empty file by which an operator says that a data directory is an older copy. */
public final class RestoreMark {
  public static final String FILE = "restored";

  private RestoreMark() {}

  /** The next start gives up the totals, and deletes the mark. */
  public static void put(Disk dataDir) throws IOException {
    dataDir.open(FILE).close();
    dataDir.sync();
  }
}
