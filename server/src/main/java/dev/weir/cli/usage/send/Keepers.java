package dev.weir.cli.usage.send;

import dev.weir.cli.usage.UnavailableException;
import dev.weir.cli.usage.report.Json;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.cli.usage.report.Sightings;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.cluster.Transport;
import dev.weir.common.ring.Membership;
import dev.weir.common.ring.Ring;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Predicate;

/** Asks the keepers, beginning with the one that last gave a whole answer. Safe on any thread. */
public final class Keepers {
  // Rings grow and shrink at their ends, so the first two stay where they are.
  private static final int COUNT = 2;
  private static final long TIMEOUT_MILLIS = 4_000;

  private final Membership members;
  private final Transport transport;
  private volatile String favourite = "";

  public Keepers(Membership members, Transport transport) {
    this.members = members;
    this.transport = transport;
  }

  /** The addresses of the aggregators that keep what routers report. */
  public static List<String> of(Ring ring) {
    return ring.addresses().subList(0, Math.min(COUNT, ring.size()));
  }

  public Report usage(Query query) throws UnavailableException {
    ByteWriter message = new ByteWriter();
    MessageKind.USAGE_QUERY.begin(message);
    message.putSized(Json.write(query));
    return ask(message, Report.class, report -> !report.missedReports());
  }

  public Sightings sample(String filter) throws UnavailableException {
    ByteWriter message = new ByteWriter();
    MessageKind.USAGE_WATCH.begin(message);
    message.putString(filter);
    return ask(message, Sightings.class, any -> true);
  }

  private <T> T ask(ByteWriter message, Class<T> type, Predicate<T> whole)
      throws UnavailableException {
    List<String> addresses = new ArrayList<>(of(members.current()));
    Collections.rotate(addresses, -Math.max(0, addresses.indexOf(favourite)));
    List<T> wanting = new ArrayList<>();
    List<String> failures = new ArrayList<>();
    for (String address : addresses) {
      try {
        T answer = Json.read(call(transport, address, message, TIMEOUT_MILLIS).join(), type);
        if (whole.test(answer)) {
          favourite = address;
          return answer;
        }
        wanting.add(answer);
      } catch (CompletionException | MalformedException e) {
        String reason = String.valueOf((e.getCause() == null ? e : e.getCause()).getMessage());
        failures.add(reason.startsWith(address) ? reason : address + ": " + reason);
      }
    }
    if (wanting.isEmpty()) {
      throw new UnavailableException(
          "No aggregator that keeps the usage answered (" + String.join("; ", failures) + ").");
    }
    return wanting.get(0);
  }

  static CompletableFuture<byte[]> call(
      Transport transport, String address, ByteWriter message, long timeoutMillis) {
    CompletableFuture<byte[]> outcome = new CompletableFuture<>();
    transport.call(
        address,
        message.array(),
        message.size(),
        timeoutMillis,
        new Reply() {
          @Override
          public void succeeded(byte[] answer) {
            outcome.complete(answer);
          }

          @Override
          public void failed(String reason) {
            outcome.completeExceptionally(new UnavailableException(reason));
          }
        });
    return outcome;
  }
}
