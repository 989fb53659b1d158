package dev.weir.cli.usage.send;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Transport;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The deltas that one keeper has not acknowledged. They are numbered, so that it counts each once
 * and knows when it has missed some. Safe on any thread.
 *
 * <p>A report is the process's status, the time, the number of its first delta, and the deltas.
 */
final class UnacknowledgedReports {
  private static final int MAX_DELTAS = 60;
  private static final long MAX_BYTES = 4L << 20;
  private static final long TIMEOUT_MILLIS = 10_000;

  private final Transport transport;
  private final String address;
  private final Deque<byte[]> deltas = new ArrayDeque<>();
  private long firstNumber;
  private long bytes;
  private boolean calling;
  private boolean answered;
  private volatile List<String> filters = List.of();

  UnacknowledgedReports(Transport transport, String address, long firstNumber) {
    this.transport = transport;
    this.address = address;
    this.firstNumber = firstNumber;
  }

  synchronized void add(byte[] delta) {
    deltas.addLast(delta);
    bytes += delta.length;
    while (deltas.size() > MAX_DELTAS || (bytes > MAX_BYTES && deltas.size() > 1)) {
      removeFirst();
    }
  }

  /** Reports, unless a report is on its way and this is not the last. The result never fails. */
  CompletableFuture<?> send(byte[] status, long nowMillis, boolean last) {
    ByteWriter message = new ByteWriter();
    long endNumber;
    synchronized (this) {
      if (calling && !last) {
        return CompletableFuture.completedFuture(null);
      }
      calling = true;
      MessageKind.USAGE_REPORT.begin(message);
      message.putSized(status);
      message.putLong(nowMillis);
      message.putVarint(firstNumber);
      deltas.forEach(message::putSized);
      endNumber = firstNumber + deltas.size();
    }
    return Keepers.call(transport, address, message, TIMEOUT_MILLIS)
        .handle((answer, failure) -> settle(answer, endNumber));
  }

  /** Whether the keeper answered the last report that has ended. */
  synchronized boolean isSteady() {
    return answered;
  }

  /** What people are watching for at this keeper. */
  List<String> filters() {
    return filters;
  }

  private synchronized boolean settle(byte @Nullable [] answer, long endNumber) {
    calling = false;
    answered = answer != null;
    filters = answer == null ? List.of() : readFilters(new ByteReader(answer));
    while (answer != null && firstNumber < endNumber) {
      removeFirst();
    }
    return answer != null;
  }

  private void removeFirst() {
    bytes -= deltas.removeFirst().length;
    firstNumber++;
  }

  private static List<String> readFilters(ByteReader in) {
    List<String> filters = new ArrayList<>();
    try {
      while (in.remaining() > 0) {
        filters.add(in.getString());
      }
      return filters;
    } catch (MalformedException e) {
      return List.of();
    }
  }
}
