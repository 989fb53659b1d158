package dev.weir.query.internal.gateway.api;

/** The evenly spaced moments at which a query is evaluated. An instant query has one. */
public record Grid(long startMillis, long stepMillis, int steps) {
  /** The most steps that Prometheus takes in one range query. */
  public static final int MAX_STEPS = 11_001;

  public static Grid instant(long millis) {
    return new Grid(millis, 1000, 1);
  }

  public static Grid ofInstantQuery(Parameters parameters, long nowMillis) {
    return instant(
        parameters.get("time").isEmpty() ? nowMillis : Times.instantMillis(parameters, "time"));
  }

  public static Grid ofRangeQuery(Parameters parameters) {
    long start = Times.instantMillis(parameters, "start");
    long end = Times.instantMillis(parameters, "end");
    long step = Times.durationMillis(parameters, "step");
    if (end < start) {
      throw ApiException.badParameter("end", "is before start");
    } else if (step <= 0) {
      throw ApiException.badParameter("step", "must be above zero");
    } else if ((end - start) / step >= MAX_STEPS) {
      throw ApiException.badParameter("step", "gives over 11,000 points a series; make it longer");
    }
    return new Grid(start, step, (int) ((end - start) / step) + 1);
  }

  public long millisAt(int step) {
    return startMillis + step * stepMillis;
  }

  public long endMillis() {
    return millisAt(steps - 1);
  }
}
