package dev.weir.router.remotewrite;

/**
 * What became of a request. What the rules drop counts as written, since nothing went wrong.
 *
 * @param rejected the samples and histograms that the sender got wrong
 * @param fault why the first of those was rejected; empty if none was
 */
public record WriteReceipt(
    long samples, long histograms, long exemplars, long rejected, String fault) {
  static final WriteReceipt NOTHING = new WriteReceipt(0, 0, 0, 0, "");
}
