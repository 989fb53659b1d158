package dev.weir.aggregator.flush;

import java.io.IOException;

/** The samples of one closing, which are queued together or not at all. */
public interface Flush {
  /** A writer for one shard. Take them all on the calling thread; each may then go to another. */
  SeriesWriter writer();

  /** Makes the flush durable and lets it be sent. After a failure it may be called again. */
  void commit() throws IOException;
}
