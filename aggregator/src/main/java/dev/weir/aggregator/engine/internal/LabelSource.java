package dev.weir.aggregator.engine.internal;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;

/** Has labels, in a form that takes work to spell out. */
public interface LabelSource {
  /** Appends them, as {@link Labels#encode} does. */
  void writeLabels(ByteWriter out);
}
