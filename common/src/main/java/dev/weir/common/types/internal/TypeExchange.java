package dev.weir.common.types.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Keeps a router's table and those of the {@link TypeKeeper}s alike. Each side gets all that the
 * other has, so a type is lost only if every process loses it at once.
 */
public final class TypeExchange implements Agent {
  /** How often to step it. */
  public static final long STEP_MILLIS = 100;

  private static final long PAUSE_MILLIS = 500;
  private static final long TIMEOUT_MILLIS = 4_000;

  private final TypeTable table;
  private final Supplier<List<String>> keepers;
  private final Transport transport;
  private final Clock clock;
  private final Map<String, Link> links = new HashMap<>();
  private boolean routing;

  public TypeExchange(
      TypeTable table, Supplier<List<String>> keepers, Transport transport, Clock clock) {
    this.table = table;
    this.keepers = keepers;
    this.transport = transport;
    this.clock = clock;
  }

  @Override
  public synchronized int doWork() {
    List<String> addresses = keepers.get();
    links.keySet().retainAll(addresses);
    addresses.forEach(address -> links.computeIfAbsent(address, Link::new).callIfDue());
    return 0;
  }

  /** Whether every keeper has told all that it knows, or has failed to. */
  public synchronized boolean hasAskedAll() {
    return !links.isEmpty() && links.values().stream().allMatch(link -> link.asked);
  }

  /** From now on, a type that arrives may overturn a guess that this router has made. */
  public synchronized void routingBegins() {
    routing = true;
  }

  /** What has passed between this router and one keeper. Guarded by the exchange. */
  private final class Link implements Reply {
    private final String address;
    private long keeper;
    private long received;
    private long sent;
    private long sending;
    private long calledMillis;
    private boolean calling;
    private boolean failing;
    private boolean hasMore = true;
    private boolean asked;

    Link(String address) {
      this.address = address;
    }

    void callIfDue() {
      boolean urgent = !failing && (hasMore || sent != table.changes());
      if (calling || !(urgent || Math.abs(clock.millis() - calledMillis) >= PAUSE_MILLIS)) {
        return;
      }
      ByteWriter message = new ByteWriter();
      MessageKind.TYPES.begin(message);
      message.putLong(keeper);
      message.putVarint(received);
      // A keeper that is away, or too old to know the message, is not sent pages in vain.
      sending = failing ? sent : table.writeChanges(sent, TypeKeeper.PAGE_BYTES, message);
      calling = true;
      calledMillis = clock.millis();
      transport.call(address, message.array(), message.size(), TIMEOUT_MILLIS, this);
    }

    @Override
    public void succeeded(byte[] answer) {
      synchronized (TypeExchange.this) {
        try {
          take(new ByteReader(answer));
        } catch (MalformedException e) {
          failed(String.valueOf(e.getMessage()));
        }
      }
    }

    @Override
    public void failed(String reason) {
      synchronized (TypeExchange.this) {
        calling = false;
        failing = true;
        asked = true;
      }
    }

    private void take(ByteReader in) {
      long id = in.getLong();
      long last = in.getVarint();
      hasMore = in.getBoolean();
      table.merge(in, routing ? clock.millis() : 0);
      // A keeper that has restarted may have lost what it was sent.
      sent = id == keeper ? sending : 0;
      keeper = id;
      received = last;
      calling = false;
      failing = false;
      asked |= !hasMore;
    }
  }
}
