package dev.weir.cli.process;

import static java.util.Objects.requireNonNullElse;

/** Weir's version, from its jar's manifest. */
public final class Version {
  private Version() {}

  public static String current() {
    return requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "unpackaged");
  }
}
