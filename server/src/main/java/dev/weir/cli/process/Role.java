package dev.weir.cli.process;

import java.util.List;
import java.util.function.Function;

/**
 * What kind of process this is.
 *
 * @param start builds its tiers, or throws a {@link StartupException}
 */
public record Role(String name, Function<Context, List<Part>> start) {}
