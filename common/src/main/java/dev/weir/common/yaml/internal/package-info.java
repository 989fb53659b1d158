/** Writes YAML, for the importers and for advice. */
package dev.weir.common.yaml.internal;
