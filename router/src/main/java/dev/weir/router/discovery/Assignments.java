package dev.weir.router.discovery;

/** Is told what this router scrapes. No method may block. */
public interface Assignments {
  /** Starts scraping, or changes the settings of the target with this {@link Target#key}. */
  void scrape(Target target);

  /** The target no longer exists, so its series end. */
  void gone(String key);

  /** Another router goes on with the target and its series. */
  void handedOver(String key);
}
