package dev.weir.router.request;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Records requests, and answers them as it is told to. */
public final class FakeReceiver implements Receiver {
  public record Received(String tenant, long source, byte[] body, Answer answer) {}

  public final List<Received> received = new CopyOnWriteArrayList<>();
  public volatile Consumer<Answer> reaction = answer -> answer.accepted(0, "");

  @Override
  public void receive(String tenant, Body body, Answer answer) {
    received.add(
        new Received(tenant, body.source(), Arrays.copyOf(body.array(), body.size()), answer));
    reaction.accept(answer);
  }

  public Received last() {
    return received.get(received.size() - 1);
  }
}
