package dev.weir.cli.reload;

/** What became of a reload, with a message for whoever asked. */
public record ReloadResult(Status status, String message) {
  /** Unless applied, the configuration that was running still is. */
  public enum Status {
    APPLIED,
    REFUSED,
    UNAVAILABLE
  }
}
