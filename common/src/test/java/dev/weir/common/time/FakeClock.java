package dev.weir.common.time;

/** A clock that moves only when told to. */
public final class FakeClock implements Clock {
  private volatile long millis;

  public FakeClock(long millis) {
    this.millis = millis;
  }

  @Override
  public long millis() {
    return millis;
  }

  public void set(long now) {
    millis = now;
  }

  public void advance(long byMillis) {
    set(millis + byMillis);
  }
}
