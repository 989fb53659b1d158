package dev.weir.aggregator.state.internal;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.EngineOptions;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.time.Duration;

/**
 * What the log has told the engine to go by. A process may start with another configuration or
 * release than the one that wrote its log, and must still replay that to the same numbers.
 */
public final class EngineSettings {
  /** That of a log which names none. */
  private static final int FIRST_ARITHMETIC = 1;

  private final Engine engine;
  private EngineOptions options;
  private int arithmetic = FIRST_ARITHMETIC;
  private Outage outage = Outage.NONE;
  private long absentSinceMillis;

  public EngineSettings(Engine engine) {
    this.engine = engine;
    options = given();
    engine.configure(options, arithmetic);
  }

  /** Whether the log is one that the first release wrote. */
  public boolean areOfFirstRelease() {
    return arithmetic == FIRST_ARITHMETIC;
  }

  public Outage outage() {
    return outage;
  }

  /** When an absence began that no outage has been logged for; 0 if there is none. */
  public long absentSinceMillis() {
    return absentSinceMillis;
  }

  /** Whether the log has the settings that this process was given. */
  public boolean areCurrent() {
    return arithmetic == Engine.ARITHMETIC && options.equals(given());
  }

  /** Writes the body of a record that makes them current. */
  public void writeGiven(ByteWriter out) {
    write(given(), Engine.ARITHMETIC, out);
  }

  public void configure(ByteReader in) {
    arithmetic = in.getByte();
    options =
        new EngineOptions(
            options.shards(),
            Duration.ofMillis(in.getLong()),
            Duration.ofMillis(in.getLong()),
            Duration.ofMillis(in.getLong()),
            in.getDouble(),
            in.getLong());
    engine.configure(options, arithmetic);
  }

  public void absentSince(long millis) {
    absentSinceMillis = millis;
  }

  public void outage(Outage next) {
    outage = next;
    absentSinceMillis = 0;
    engine.outage(next);
  }

  /** Windows up to this time no longer wait for a backlog. */
  public void letGoUntil(long millis) {
    outage = outage.heldFrom(millis);
    engine.outage(outage);
  }

  public void write(ByteWriter out) {
    write(options, arithmetic, out);
    outage.write(out);
  }

  public void read(ByteReader in) {
    configure(in);
    outage(Outage.read(in));
  }

  private EngineOptions given() {
    return engine.givenOptions().orElseGet(() -> EngineOptions.of(1, Duration.ofMinutes(5)));
  }

  private static void write(EngineOptions options, int arithmetic, ByteWriter out) {
    out.putByte(arithmetic);
    out.putLong(options.staleAfter().toMillis());
    out.putLong(options.forgetAfter().toMillis());
    out.putLong(options.gaugeHold().toMillis());
    out.putDouble(options.firstSampleMax());
    out.putLong(options.maxInputSeries());
  }
}
