package dev.weir.cli.usage.internal;

import java.util.List;
import java.util.Map;

/**
 * The queries that a process knows. With none, its advice is blind.
 *
 * @param notes the sources that could not be read, and the like
 * @param previews what each previewed rule would do, by its name
 */
public record QuerySummary(int count, List<String> notes, Map<String, Effect> previews) {}
