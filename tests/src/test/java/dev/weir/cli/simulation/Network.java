package dev.weir.cli.simulation;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;

/** Delays messages, and while it is unreliable also loses, repeats and reorders them. */
final class Network {
  /** A message, and what became of it. */
  static final class Message {
    final byte[] bytes;
    final long sentMillis;
    int timesLogged;
    boolean answered;

    Message(byte[] bytes, long sentMillis) {
      this.bytes = bytes;
      this.sentMillis = sentMillis;
    }

    boolean hasSamples() {
      return WITH_SAMPLES.contains(MessageKind.read(new ByteReader(bytes)));
    }

    boolean hasHints() {
      return MessageKind.read(new ByteReader(bytes)) == MessageKind.HINTS;
    }
  }

  private static final Set<MessageKind> WITH_SAMPLES =
      Set.of(MessageKind.SAMPLES, MessageKind.BRIEF, MessageKind.HINTS);

  private final World world;
  private final Map<String, SimulatedAggregator> hosts = new HashMap<>();
  private final List<BiPredicate<String, String>> cuts = new ArrayList<>();
  private final List<Message> withSamples = new ArrayList<>();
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

  /** The messages that left a second copy behind: repeated, or logged with the receipt lost. */
  List<Message> copiedSamples() {
    return withSamples.stream().filter(each -> each.timesLogged > (each.answered ? 1 : 0)).toList();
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
      Message sent = new Message(copy, world.clock.millis());
      if (sent.hasSamples()) {
        withSamples.add(sent);
      }
      world.after(timeoutMillis, () -> finish.accept(to -> to.failed("timed out")));
      carry(
          caller.name,
          address,
          () ->
              arrive(
                  address,
                  sent,
                  outcome -> carry(address, caller.name, () -> finish.accept(outcome))));
    };
  }

  private void arrive(String address, Message sent, Consumer<Consumer<Reply>> back) {
    SimulatedAggregator host = hosts.get(address);
    if (host == null || !host.isUp()) {
      back.accept(to -> to.failed("connection refused"));
      return;
    }
    host.receive(
        sent.bytes,
        new Reply() {
          @Override
          public void succeeded(byte[] answer) {
            // The receipt for a brief starts with 0, and a refusal is text.
            boolean logged = sent.hasSamples() && (answer.length == 0 || answer[0] == 0);
            sent.timesLogged += logged ? 1 : 0;
            back.accept(
                to -> {
                  sent.answered |= logged;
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
