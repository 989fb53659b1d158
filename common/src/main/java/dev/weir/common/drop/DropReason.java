package dev.weir.common.drop;

import java.util.Locale;

/** The {@code reason} label of {@code weir_dropped_samples_total}. */
public enum DropReason {
  MALFORMED("the input could not be parsed"),
  TOO_LARGE("the request or line was over a size limit"),
  INVALID_TENANT("the tenant is not one that a store accepts"),
  UNAUTHENTICATED("the request had no credential that is accepted"),
  FORBIDDEN_TENANT("the sender's credential may not write to the tenant"),
  INVALID_NAME("the metric name is not one that a store accepts"),
  INVALID_LABEL("a label is not one that a store accepts"),
  TOO_MANY_LABELS("the series has more labels than the limit"),
  LABEL_TOO_LONG("a label's name or value is longer than the limit"),
  INVALID_POINT("the point breaks its protocol's rules"),
  INVALID_VALUE("NaN, an infinity or a negative increment cannot be counted"),
  SUMMARY_QUANTILE("a summary's quantiles cannot be added up"),
  RULE("a drop rule matched"),
  RELABEL("relabelling dropped the series"),
  UNMATCHED("no rule claims the series, and unmatched is drop"),
  UNSUPPORTED_AGGREGATION("the rule's aggregation does not apply to this type"),
  RULE_CONFLICT("two rules write the same series"),
  TYPE_CONFLICT("the output already exists with another type"),
  OUT_OF_ORDER("a passed sample is older than one already written"),
  INPUT_SERIES_LIMIT("the aggregator has no memory for more of this tenant's or metric's series"),
  SERIES_LIMIT("not even an overflow series had room"),
  POOL("the series was shed, since its pool is over its share or a threshold"),
  OVERLOADED("input without acknowledgements arrived faster than it could be forwarded"),
  DAMAGED_FILE("a file on disk was damaged"),
  QUEUE_FULL("the remote-write queue was full"),
  ROLLUPS_FULL("the /rollups page holds as many series as it may"),
  STORE_REJECTED("the store refused the request"),
  MEMORY_LIMIT("a set, percentile, histogram or passed series had no memory to grow"),
  SET_ASIDE("a record killed its aggregator twice; each counts as one"),
  TAKEN_OVER(
      "a takeover found the sample still queued, or cut a handover short, which counts as one"),
  NO_STORE("the match of no remote_write entry fits the series"),
  STORE_DEDUPLICATED("the store follows another replica"),
  TOO_LATE("the increment is older than max_lateness");

  private final String explanation;

  DropReason(String explanation) {
    this.explanation = explanation;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String explanation() {
    return explanation;
  }
}
