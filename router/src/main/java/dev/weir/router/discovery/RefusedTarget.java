package dev.weir.router.discovery;

import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.Scalar;
import java.util.Locale;

/** Why something that asks to be scraped is not. The message holds no secret. */
public final class RefusedTarget extends Exception {
  private static final long serialVersionUID = 1;

  /** The {@code reason} label of {@code weir_scrape_refused_targets}. */
  public enum Reason {
    INVALID,
    NOT_GRANTED,
    MAX_TARGETS;

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private final Reason reason;

  RefusedTarget(Reason reason, String message) {
    super(message, null, false, false);
    this.reason = reason;
  }

  static RefusedTarget invalid(String message) {
    return new RefusedTarget(Reason.INVALID, message);
  }

  /** Reads the value of the annotation or label {@code name} as the file's would be read. */
  static <T> T parse(Scalar<T> type, String name, String value) throws RefusedTarget {
    try {
      return type.parse(value);
    } catch (InvalidValueException e) {
      throw invalid(name + " " + e.fault() + ". Fix: " + e.fix());
    }
  }

  Reason reason() {
    return reason;
  }
}
