package dev.weir.common.config;

import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;

/** Text that must not reach a log, a page or an error, so printing it shows nothing. */
public record Secret(String reveal) {
  static final Scalar<Secret> TYPE = Scalars.NON_EMPTY_TEXT.secret().map(Secret::new);

  @Override
  public String toString() {
    return "<secret>";
  }
}
