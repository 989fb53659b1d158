package dev.weir.common.time;

/** The wall clock. It may step backwards. */
@FunctionalInterface
public interface Clock {
  Clock SYSTEM = System::currentTimeMillis;

  long millis();
}
