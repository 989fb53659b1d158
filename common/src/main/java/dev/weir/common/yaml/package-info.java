/**
 * Reads YAML into typed values, gathering every mistake with its line. A reader asks a {@link
 * dev.weir.common.yaml.Section} for its keys, and that one declaration also yields the list of
 * known keys and the JSON Schema. Knows none of Weir's keys; may use {@code mistake}.
 */
package dev.weir.common.yaml;
