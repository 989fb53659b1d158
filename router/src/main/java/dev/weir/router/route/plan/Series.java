package dev.weir.router.route.plan;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;

/** A reusable description of an input series, with all that the configuration can ask about it. */
public final class Series {
  /** The name and the hidden labels included. */
  public final Labels labels = new Labels();

  /** Those of the labels that are written only when named in {@code by}. */
  public final Labels hidden = new Labels();

  public byte[] tenant = Bytes.EMPTY;
  public Source source = Source.OTLP;
  public SampleType type = SampleType.GAUGE;
}
