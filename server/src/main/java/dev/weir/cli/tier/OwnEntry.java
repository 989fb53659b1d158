package dev.weir.cli.tier;

import dev.weir.cli.process.Part;
import dev.weir.cli.reload.FixedKey;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import java.util.List;

/** An aggregator keeps the socket it started with, wherever a reload moves its entry. */
record OwnEntry(String key, int index, Address bound) implements Part {
  @Override
  public Runnable prepare(Config next) {
    return () -> {};
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(new FixedKey(key, config -> ClusterAddress.toBind(entryIn(config))));
  }

  /** Being off the list moves nothing. */
  private Address entryIn(Config config) {
    return index < config.aggregators().size() ? config.aggregators().get(index) : bound;
  }
}
