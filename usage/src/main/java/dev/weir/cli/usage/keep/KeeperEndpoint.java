package dev.weir.cli.usage.keep;

import com.google.common.util.concurrent.ThreadFactoryBuilder;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.Endpoint;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import java.util.Arrays;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes messages about usage to a keeper on a thread of its own, and lets all others by. */
public final class KeeperEndpoint implements Endpoint, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(KeeperEndpoint.class);
  private static final long MAX_WAITING_BYTES = 8L << 20;
  // Added to each message, so that their number is bounded as well.
  private static final long MESSAGE_BYTES = 4 << 10;

  private final Keeper keeper;
  private final Endpoint others;
  private final AtomicLong waitingBytes = new AtomicLong();
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(
          new ThreadFactoryBuilder().setNameFormat("weir-usage-keeper").setDaemon(true).build());

  public KeeperEndpoint(Keeper keeper, Endpoint others) {
    this.keeper = keeper;
    this.others = others;
  }

  @Override
  public void handle(byte[] message, int offset, int length, Reply reply) {
    if (!isForKeeper(message, offset, length)) {
      others.handle(message, offset, length, reply);
    } else if (waitingBytes.get() > MAX_WAITING_BYTES) {
      reply.failed("it is behind with usage");
    } else {
      byte[] copy = Arrays.copyOfRange(message, offset, offset + length);
      waitingBytes.addAndGet(MESSAGE_BYTES + length);
      try {
        thread.execute(() -> answer(copy, reply));
      } catch (RejectedExecutionException e) {
        reply.failed("it is shutting down");
      }
    }
  }

  @Override
  public void close() {
    thread.shutdown();
  }

  /** A fault here must not stop an aggregator, as an uncaught exception would. */
  private void answer(byte[] message, Reply reply) {
    byte[] answer;
    try {
      answer = keeper.answer(message);
    } catch (RuntimeException e) {
      LOG.warn("Could not answer a message about usage", e);
      reply.failed("it could not read the message: " + e.getMessage());
      return;
    } finally {
      waitingBytes.addAndGet(-MESSAGE_BYTES - message.length);
    }
    reply.succeeded(answer);
  }

  private static boolean isForKeeper(byte[] message, int offset, int length) {
    try {
      return MessageKind.read(new ByteReader(message, offset, length)).isAboutUsage();
    } catch (MalformedException refusedByTheNode) {
      return false;
    }
  }
}
