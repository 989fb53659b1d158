package dev.weir.router.fetch;

import dev.weir.common.config.Address;
import dev.weir.common.config.ScrapeAccess;
import dev.weir.common.config.ScrapeFormats;
import java.time.Duration;

/**
 * One GET. The address is apart from the rest, so that no path or query can change it.
 *
 * @param path encoded, and starting with a slash
 * @param query encoded; empty for none
 */
public record PageRequest(
    boolean https,
    Address address,
    String path,
    String query,
    Duration timeout,
    long maxBytes,
    boolean followRedirects,
    ScrapeAccess access,
    ScrapeFormats formats) {
  /** In the usual formats. */
  public PageRequest(
      boolean https,
      Address address,
      String path,
      String query,
      Duration timeout,
      long maxBytes,
      boolean followRedirects,
      ScrapeAccess access) {
    this(
        https,
        address,
        path,
        query,
        timeout,
        maxBytes,
        followRedirects,
        access,
        ScrapeFormats.USUAL);
  }

  /** The same page in other formats. */
  public PageRequest in(ScrapeFormats others) {
    return new PageRequest(
        https, address, path, query, timeout, maxBytes, followRedirects, access, others);
  }

  String origin() {
    return (https ? "https://" : "http://") + address;
  }

  public String pathAndQuery() {
    return query.isEmpty() ? path : path + "?" + query;
  }

  /** The URL without its query, which may hold a secret. */
  @Override
  public String toString() {
    return origin() + path;
  }
}
