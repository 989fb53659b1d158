package dev.weir.loadtest.traffic;

import com.google.protobuf.CodedInputStream;
import dev.weir.common.bytes.ByteWriter;
import java.io.IOException;

/**
 * Sends remote write as a Prometheus with four shards does. That numbers its series in the order in
 * which it first scrapes them, and gives each shard every fourth. So a request has a quarter of
 * each metric, and eight pods make four requests of the usual 2,000 samples.
 */
record ShardingSender(Sender receiver) implements Sender {
  private static final int SHARDS = 4;

  @Override
  public void send(byte[] request) throws IOException {
    var shards = new ByteWriter[SHARDS];
    for (int i = 0; i < SHARDS; i++) {
      shards[i] = new ByteWriter(request.length / (SHARDS - 1));
    }
    CodedInputStream in = CodedInputStream.newInstance(request);
    for (int series = 0; !in.isAtEnd(); series++) {
      int from = in.getTotalBytesRead();
      in.skipField(in.readTag());
      shards[series % SHARDS].put(request, from, in.getTotalBytesRead() - from);
    }
    for (ByteWriter shard : shards) {
      receiver.send(shard.toArray());
    }
  }

  @Override
  public void close() {
    receiver.close();
  }
}
