package dev.weir.router.route;

import dev.weir.router.cache.Cached;

/** What is done with all the series of a metric that agree in the labels that matter to it. */
final class Decision extends Cached {
  /** Where, in {@link Decisions}' list, its routes' ids begin. Its rules' positions follow. */
  int at;

  int routeCount;

  /** The rules that match, previews included. */
  int ruleCount;

  long losses;
  String cause = "";
  boolean previewed;
  final Booking booking = new Booking();
}
