package dev.weir.router.route.internal.labels;

/** Remembers a family or a label set that was given to the request's writer. */
public final class Definition {
  /** The serial of the request or the sender for which it holds; 0 for none. */
  public long serial;

  /** For the labels kept of a sender or a point, the key of the projection that kept them. */
  public long projection;

  public int id;

  /** For the labels kept of a sender or a point, their part in an output's hashes. */
  public long identity;

  public long placement;

  public int labelCount;

  /** See {@link LabelValidator}. */
  public long faults;
}
