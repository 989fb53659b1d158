package dev.weir.router.route.plan;

/**
 * What the configuration does with the labels of one name.
 *
 * @param bits tested against an {@link Interest}; 0 if no decision depends on the label
 * @param controlled whether it may be set or removed, so that an output cannot just copy it
 * @param promoted whether it is written even where it came as a hidden attribute
 */
public record Role(long bits, boolean controlled, boolean promoted) {
  /** Every decision depends on the label's value. */
  static final long ALWAYS_READ = 1;

  /** Every decision depends on whether the label is there. */
  static final long ALWAYS_SEEN = 2;

  /** The bits that are not one of those two. */
  static final int FIRST_NAMED_BIT = 2;

  /** Whether a hidden attribute of this name could affect any output. */
  public boolean matters() {
    return bits != 0 || promoted;
  }
}
