package dev.weir.router.route.internal.labels;

/** Remembers a family or a label set that was given to the request's writer. */
public final class Definition {
  /** The serial of the request or the sender for which it holds; 0 for none. */
  public long serial;

  /** For a point's label set, the key of the projection that made it. */
  public long projection;

  public int id;
  public int labelCount;

  /** See {@link LabelValidator}. */
  public long faults;
}
