package dev.weir.cli.fuzz;

import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Messages from routers, and any other kind that the fuzzer makes of them. */
public class FrameFuzzTest {
  @Test
  void noMessageKillsAnAggregatorWhenItComesOrWhenItIsReplayed() throws Exception {
    Jazzer.fuzzAggregator(getClass(), ClusterSeeds.samples(FuzzedAggregator.ALONE));
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    FuzzedAggregator aggregator = new FuzzedAggregator(FuzzedAggregator.ALONE).start();
    byte[] message = ClusterSeeds.expand(input);
    aggregator.receive(message);
    aggregator.runAWhile();
    aggregator.receive(message);
    aggregator.start().runAWhile();
    aggregator.assertWell();
  }
}
