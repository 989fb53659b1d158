package dev.weir.cli.simulation;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

/** Delays messages, and while it is unreliable also loses, repeats and reorders them. */
final class Network {
  private final World world;
  private final Map<String, SimulatedAggregator> hosts = new HashMap<>();
  private final List<BiPredicate<String, String>> cuts = new ArrayList<>();
  private final Set<byte[]> loggedHints = new HashSet<>();
  private final Set<byte[]> answeredHints = new HashSet<>();
  double faultRate;

  Network(World world) {
    this.world = world;
  }

  void attach(SimulatedAggregator host) {
    hosts.put(host.name, host);
  }

  /** For so long, a name leads to another's host, as when a pod is given another's address. */
  void mislead(SimulatedAggregator meant, SimulatedAggregator reached, long millis) {
    hosts.put(meant.name, reached);
    world.after(millis, () -> attach(meant));
  }

  /** For so long, nothing passes from one name to another where the test holds. */
  void cut(BiPredicate<String, String> between, long millis) {
    cuts.add(between);
    world.after(millis, () -> cuts.remove(between));
  }

  boolean isCut(String from, String to) {
    return !cuts.isEmpty() && cuts.stream().anyMatch(cut -> cut.test(from, to));
  }

  /** The messages with hints that their owner logged, and whose sender never heard so. */
  List<byte[]> hintsWithoutReceipt() {
    return loggedHints.stream().filter(message -> !answeredHints.contains(message)).toList();
  }

  Transport transportFor(SimulatedProcess caller) {
    int life = caller.life();
    return (address, message, length, timeoutMillis, reply) -> {
      Reply[] waiting = {reply};
      Consumer<Consumer<Reply>> finish =
          outcome ->
              caller.execute(
                  life,
                  () -> {
                    Reply first = waiting[0];
                    waiting[0] = null;
                    if (first != null) {
                      outcome.accept(first);
                    }
                  });
      byte[] copy = Arrays.copyOf(message, length);
      world.after(timeoutMillis, () -> finish.accept(to -> to.failed("timed out")));
      carry(
          caller.name,
          address,
          () ->
              arrive(
                  address,
                  copy,
                  outcome -> carry(address, caller.name, () -> finish.accept(outcome))));
    };
  }

  private void arrive(String address, byte[] message, Consumer<Consumer<Reply>> back) {
    SimulatedAggregator host = hosts.get(address);
    if (host == null || !host.isUp()) {
      back.accept(to -> to.failed("connection refused"));
      return;
    }
    host.receive(
        message,
        new Reply() {
          @Override
          public void succeeded(byte[] answer) {
            boolean hints =
                MessageKind.read(new ByteReader(message)) == MessageKind.HINTS
                    && Receipt.refusal(answer) == null;
            if (hints) {
              loggedHints.add(message);
            }
            back.accept(
                to -> {
                  if (hints) {
                    answeredHints.add(message);
                  }
                  to.succeeded(answer);
                });
          }

          @Override
          public void failed(String reason) {
            back.accept(to -> to.failed(reason));
          }
        });
  }

  private void carry(String from, String to, Runnable arrival) {
    if (isCut(from, to)) {
      return;
    }
    if (!world.chance(faultRate)) {
      world.after(world.between(0, world.chance(faultRate) ? 4_000 : 10), arrival);
    }
    if (world.chance(faultRate)) {
      world.after(world.between(0, 8_000), arrival);
    }
  }
}
