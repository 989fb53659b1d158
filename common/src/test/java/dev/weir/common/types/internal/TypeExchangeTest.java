package dev.weir.common.types.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Reply;
import dev.weir.common.time.FakeClock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TypeExchangeTest {
  private static final int COUNTER = 1;
  private static final int GAUGE = 2;

  private final FakeClock clock = new FakeClock(1_000_000);
  private final Map<String, TypeKeeper> keepers =
      new HashMap<>(Map.of("a", keeper(), "b", keeper()));

  @Test
  void whatOneRouterHearsHoldsForTheOthersInThatTenantAlone() {
    Router first = new Router();
    Router second = new Router();
    first.hear(7, "threads_count", GAUGE);
    settle(first, second);

    assertThat(second.typeOf(7, "threads_count")).isEqualTo(GAUGE);
    assertThat(second.typeOf(8, "threads_count")).isEqualTo(MetricType.UNKNOWN);
  }

  @Test
  void newRouterHasEveryPageByTheTimeItHasAsked() {
    Router first = new Router();
    IntStream.range(0, 30_000).forEach(i -> first.hear(7, "metric_" + i, GAUGE));
    settle(first);
    keepers.remove("a");

    Router later = new Router();
    while (!later.exchange.hasAskedAll()) {
      later.exchange.doWork();
    }
    assertThat(IntStream.range(0, 30_000)).allMatch(i -> later.typeOf(7, "metric_" + i) == GAUGE);
  }

  @Test
  void keepersThatLostEverythingAreToldAgain() {
    Router first = new Router();
    first.hear(7, "threads_count", GAUGE);
    settle(first);
    keepers.clear();
    settle(first);
    keepers.put("b", keeper());
    settle(first);

    Router later = new Router();
    settle(later);
    assertThat(later.typeOf(7, "threads_count")).isEqualTo(GAUGE);
  }

  @Test
  void sendersThatDisagreeDoNotMakeATypeFlap() {
    Router first = new Router();
    Router second = new Router();
    first.hear(7, "depth", COUNTER);
    settle(first, second);
    for (int minute = 0; minute < 60; minute++) {
      assertThat(second.hear(7, "depth", GAUGE)).isTrue();
      settle(second, first);
      assertThat(first.hear(7, "depth", COUNTER)).isFalse();
      clock.advance(60_000);
    }

    clock.advance(TenantTypes.RETURN_AFTER_MILLIS);
    first.hear(7, "depth", COUNTER);
    settle(first, second);
    assertThat(second.typeOf(7, "depth")).isEqualTo(COUNTER);
  }

  @Test
  void floodOfNamesStaysInBoundsAndCostsOnlyItsOwnTenant() {
    Router router = new Router(new TypeTable(100_000));
    router.hear(1, "old", GAUGE);
    for (int i = 0; i < 10_000; i++) {
      clock.advance(1);
      router.hear(2, "flood_" + i, GAUGE);
    }

    assertThat(router.typeOf(1, "old")).isEqualTo(GAUGE);
    assertThat(router.typeOf(2, "flood_9999")).isEqualTo(GAUGE);
    assertThat(IntStream.range(0, 10_000).filter(i -> router.typeOf(2, "flood_" + i) == GAUGE))
        .hasSizeLessThan(1000);
  }

  private void settle(Router... routers) {
    for (int round = 0; round < 6; round++) {
      clock.advance(1000);
      List.of(routers).forEach(router -> router.exchange.doWork());
    }
  }

  private static TypeKeeper keeper() {
    return new TypeKeeper(new TypeTable(Long.MAX_VALUE));
  }

  private void call(String address, byte[] message, int length, long timeoutMillis, Reply reply) {
    ByteReader in = new ByteReader(message, 0, length);
    TypeKeeper keeper = keepers.get(address);
    if (keeper != null && MessageKind.read(in) == MessageKind.TYPES) {
      reply.succeeded(keeper.answer(in));
    } else {
      reply.failed("down");
    }
  }

  private final class Router {
    final TenantTypes types;
    final TypeExchange exchange;

    Router() {
      this(new TypeTable(Long.MAX_VALUE));
    }

    Router(TypeTable table) {
      types = new TenantTypes(table);
      exchange =
          new TypeExchange(table, () -> List.of("a", "b"), TypeExchangeTest.this::call, clock);
    }

    boolean hear(long tenant, String name, int type) {
      var none = new TenantTypes.Text();
      types.begin(tenant, clock.millis());
      return types.hear(name.getBytes(UTF_8), 0, name.length(), type, none, none);
    }

    int typeOf(long tenant, String name) {
      types.begin(tenant, clock.millis());
      MetricType known = types.find(name.getBytes(UTF_8), 0, name.length());
      return known == null ? MetricType.UNKNOWN : known.type();
    }
  }
}
