package dev.weir.router.route;

/** What became of a request's points. Reused, so copy what must outlive the request. */
public final class Receipt {
  long rejectedPoints;
  String message = "";
  boolean hasDeltas;

  Receipt() {}

  /** The points that the sender got wrong. Those that the rules drop are not among them. */
  public long rejectedPoints() {
    return rejectedPoints;
  }

  /** Why the first rejected point was; empty if none was. */
  public String message() {
    return message;
  }

  /** Whether a sample would count twice if sent twice, so that the request needs an id. */
  public boolean hasDeltas() {
    return hasDeltas;
  }
}
