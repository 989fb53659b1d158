package dev.weir.router.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import org.junit.jupiter.api.Test;

class ConnectionLimitTest {
  private final EmbeddedChannel server = new EmbeddedChannel(new ConnectionLimit(100, 25_000));

  @Test
  void connectionUnfinishedLongestMakesRoomThoughItStillTrickles() {
    EmbeddedChannel idle = accept();
    EmbeddedChannel first = send(accept(), 10_000);
    EmbeddedChannel second = send(accept(), 10_000);
    send(first, 1);
    assertThat(first.isOpen()).isTrue();

    EmbeddedChannel third = send(accept(), 10_000);

    assertThat(first.isOpen()).isFalse();
    assertThat(idle.isOpen() && second.isOpen() && third.isOpen()).isTrue();
  }

  @Test
  void inputThatWasAnsweredHandedOnOrClosedCostsNothing() {
    EmbeddedChannel answered = accept();
    EmbeddedChannel lines = accept();

    for (int i = 0; i < 10; i++) {
      send(answered, 10_000).writeOutbound(Unpooled.wrappedBuffer(new byte[1]));
      ConnectionLimit.progressed(send(lines, 10_000));
      EmbeddedChannel brief = send(accept(), 20_000);
      assertThat(brief.isOpen()).isTrue();
      brief.finishAndReleaseAll();
    }

    assertThat(answered.isOpen() && lines.isOpen()).isTrue();
  }

  private EmbeddedChannel accept() {
    EmbeddedChannel connection = new EmbeddedChannel();
    server.writeInbound(connection);
    return connection;
  }

  private static EmbeddedChannel send(EmbeddedChannel connection, int bytes) {
    connection.writeInbound(Unpooled.wrappedBuffer(new byte[bytes]));
    return connection;
  }
}
