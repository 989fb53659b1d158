package dev.weir.cli.tier;

import dev.weir.cli.process.Part;
import dev.weir.cli.reload.FixedKey;
import dev.weir.common.config.Address;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.mistake.ConfigProblem;
import dev.weir.common.ring.Membership;
import dev.weir.common.ring.Ring;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The membership that the file's {@code aggregators} list gives, as of the last reload. */
final class ListedMembership implements Membership, Part {
  private static final Logger LOG = LoggerFactory.getLogger(ListedMembership.class);

  private final String configName;
  private final List<Consumer<Ring>> listeners = new CopyOnWriteArrayList<>();
  private volatile Ring current;

  ListedMembership(String configName, Config config) {
    this.configName = configName;
    this.current = ringOf(config);
  }

  /** A ring of one, for a process that is its own aggregator. */
  static Membership alone() {
    Ring ring = new Ring(List.of("local"));
    return new Membership() {
      @Override
      public Ring current() {
        return ring;
      }

      @Override
      public void subscribe(Consumer<Ring> listener) {}
    };
  }

  @Override
  public Ring current() {
    return current;
  }

  @Override
  public void subscribe(Consumer<Ring> listener) {
    listeners.add(listener);
  }

  @Override
  public Runnable prepare(Config next) {
    Ring ring = ringOf(next);
    return () -> {
      if (!ring.equals(current)) {
        LOG.info("The list of aggregators changed: {} before, {} now", current.size(), ring.size());
        current = ring;
        listeners.forEach(listener -> listener.accept(ring));
      }
    };
  }

  @Override
  public List<FixedKey> fixedKeys() {
    return List.of(new FixedKey("kubernetes", Config::kubernetes));
  }

  private Ring ringOf(Config config) {
    List<Address> listed = config.aggregators();
    if (listed.isEmpty()) {
      throw mistake(
          configName,
          "is empty",
          "list each one's host:port, or use weir run for a single process");
    }
    if (listed.size() > Ring.MAX_SIZE) {
      throw mistake(configName, "is too long", "list at most " + Ring.MAX_SIZE);
    }
    return new Ring(listed.stream().map(Address::toString).toList());
  }

  static ConfigException mistake(String configName, String fault, String fix) {
    return new ConfigException(
        List.of(new ConfigProblem(configName, 0, "aggregators", fault, fix)));
  }
}
