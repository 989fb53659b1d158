package dev.weir.router.http;

import static dev.weir.router.http.HttpRig.head;
import static dev.weir.router.http.HttpRig.rest;
import static dev.weir.router.net.Waiting.PATIENCE;
import static dev.weir.router.net.Waiting.until;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Connections that a well-behaved client library would not make. */
class HttpConnectionTest {
  private static final String CLOSE = "Connection: close\r\n";

  @Test
  void pipelinedRequestsAreAnsweredInOrder() throws Exception {
    try (HttpRig rig = new HttpRig()) {
      Socket socket =
          rig.send(
              head(1, "")
                  + "a"
                  + head(1, "Content-Encoding: gzip\r\n")
                  + "b"
                  + head(1, CLOSE)
                  + "c");

      assertThat(rest(socket)).containsSubsequence("1.1 200", "1.1 400", "1.1 200");
      assertThat(rig.receiver.received)
          .map(each -> (char) each.body()[0])
          .containsExactly('a', 'c');
    }
  }

  @Test
  void aSenderThatShutsItsSideDownIsStillAnswered() throws Exception {
    try (HttpRig rig = new HttpRig()) {
      rig.receiver.reaction = answer -> {};
      Socket socket = rig.send(head(1, "") + "a");
      socket.shutdownOutput();
      until(() -> assertThat(rig.receiver.received).hasSize(1));
      rig.receiver.last().answer().accepted(0, "");

      assertThat(rest(socket)).startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void tooLargeIsSaidBeforeAnyOfTheBodyIsSent() throws Exception {
    try (HttpRig rig = new HttpRig();
        Socket socket = rig.send(head(HttpRig.LIMIT + 1, "Expect: 100-continue\r\n"))) {
      assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 413");
    }
  }

  @Test
  void garbageGets400() throws Exception {
    try (HttpRig rig = new HttpRig()) {
      assertThat(rest(rig.send("hits:1|c\n\n"))).startsWith("HTTP/1.1 400");
    }
  }

  @Test
  void silentAndStalledConnectionsAreClosedAndTheirMemoryFreed() throws Exception {
    try (HttpRig rig = new HttpRig(100, Duration.ofMillis(500), PATIENCE)) {
      Socket silent = rig.send("");
      Socket inHeaders = rig.send("POST /v1/met");
      Socket inBody = rig.send(head(100, "") + "some");

      assertThat(rest(silent)).isEmpty();
      assertThat(rest(inHeaders)).doesNotContain("200");
      assertThat(rest(inBody)).doesNotContain("1.1 200");
      until(() -> assertThat(rig.bodies.inFlightBytes()).isZero());
    }
  }

  @Test
  void bytesInFlightAreBoundedAndTheExcessIsAskedToRetry() throws Exception {
    try (HttpRig rig = new HttpRig()) {
      rig.bodies.charge(4L * HttpRig.LIMIT);
      assertThat(rest(rig.send(head(1, CLOSE) + "a")))
          .startsWith("HTTP/1.1 503")
          .contains("retry-after: 1");

      rig.bodies.refund(4L * HttpRig.LIMIT);
      assertThat(rest(rig.send(head(1, CLOSE) + "a"))).startsWith("HTTP/1.1 200");
    }
  }

  @Test
  void idleConnectionsMakeWayForANewSender() throws Exception {
    try (HttpRig rig = new HttpRig(3, PATIENCE, PATIENCE)) {
      List<Socket> idle = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        idle.add(rig.send(""));
        until(() -> assertThat(rig.network.connections()).isEqualTo(idle.size()));
      }

      assertThat(rest(rig.send(head(1, CLOSE) + "a"))).startsWith("HTTP/1.1 200");
      assertThat(rest(idle.get(0))).isEmpty();
      until(() -> assertThat(rig.network.connections()).isEqualTo(2));
      for (Socket socket : idle) {
        socket.close();
      }
    }
  }

  @Test
  void anOldConnectionIsAskedToReconnect() throws Exception {
    try (HttpRig rig = new HttpRig(100, PATIENCE, Duration.ZERO)) {
      assertThat(rest(rig.send(head(1, "") + "a")))
          .startsWith("HTTP/1.1 200")
          .contains("connection: close");
    }
  }

  @Test
  void aDrainAnswersWhatIsUnderWayAndClosesTheRest() throws Exception {
    try (HttpRig rig = new HttpRig()) {
      Socket idle = rig.send("");
      Socket busy = rig.send(head(2, "") + "a");
      until(() -> assertThat(rig.bodies.inFlightBytes()).isPositive());

      rig.listener.beginDrain();
      assertThat(rest(idle)).isEmpty();
      busy.getOutputStream().write('b');

      assertThat(rest(busy)).startsWith("HTTP/1.1 200").contains("connection: close");
      rig.listener.awaitDrained(PATIENCE);
    }
  }
}
