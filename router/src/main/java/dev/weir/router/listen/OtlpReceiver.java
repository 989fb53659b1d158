package dev.weir.router.listen;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.MalformedException;
import dev.weir.common.frame.RequestWriter;
import dev.weir.router.forward.Forwarder;
import dev.weir.router.otlp.OtlpDecoder;
import dev.weir.router.request.Body;
import dev.weir.router.request.Receiver;
import dev.weir.router.request.Refusal;
import dev.weir.router.request.internal.RequestWriters;
import dev.weir.router.route.Receipt;
import dev.weir.router.route.RequestTooLargeException;
import dev.weir.router.route.Routing;

/** Decodes OTLP on the thread that read it, and answers once the forwarder has. */
@SuppressWarnings("ThreadLocalUsage") // The threads end with the listeners, and so with this.
final class OtlpReceiver implements Receiver {
  private final Forwarder forwarder;
  private final ThreadLocal<OtlpDecoder> decoders;
  private final RequestWriters writers;

  OtlpReceiver(Routing routing, Forwarder forwarder, RequestWriters writers) {
    this.writers = writers;
    this.forwarder = forwarder;
    this.decoders = ThreadLocal.withInitial(() -> new OtlpDecoder(routing));
  }

  @Override
  public void receive(String tenant, Body body, Answer answer) throws Refusal {
    try (RequestWriters.Loan loan = writers.borrow()) {
      route(tenant, body, loan.writer(), answer);
    } catch (RequestWriters.NoRoomException e) {
      decoders.remove();
      throw e.refusal();
    }
  }

  private void route(String tenant, Body body, RequestWriter request, Answer answer)
      throws Refusal {
    Receipt receipt;
    try {
      OtlpDecoder decoder = decoders.get();
      decoder.source(body.source());
      receipt =
          decoder.decode(
              body.array(), 0, body.size(), tenant.getBytes(UTF_8), forwarder.ring(), request);
    } catch (MalformedException e) {
      throw new Refusal(Refusal.Kind.MALFORMED, "not valid OTLP: " + e.getMessage());
    } catch (RequestTooLargeException e) {

      throw new Refusal(Refusal.Kind.TOO_LARGE, String.valueOf(e.getMessage()));
    }
    forwarder.forward(request, new Pending(answer, receipt.rejectedPoints(), receipt.message()));
  }

  private record Pending(Answer answer, long rejectedPoints, String explanation)
      implements Forwarder.Outcome {
    @Override
    public void accepted() {
      answer.accepted(rejectedPoints, explanation);
    }

    @Override
    public void refused(String reason) {
      answer.refused(Refusal.ofForwarding(reason));
    }
  }
}
