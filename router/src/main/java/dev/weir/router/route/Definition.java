package dev.weir.router.route;

/** Remembers a family or a label set that was given to the request's writer. */
final class Definition {
  /** The serial of the request or the sender for which it holds; 0 for none. */
  long serial;

  /** For a point's label set, the key of the projection that made it. */
  long projection;

  int id;
  int labelCount;

  /** See {@link Faults}. */
  long faults;
}
