package dev.weir.aggregator.write.encode;

import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteWriter;

/** One metric's metadata, encoded once, and where it was last written. */
final class EncodedMetadata {
  // As often as Prometheus sends it. Mimir forgets metadata after ten minutes.
  private static final long METADATA_EVERY_MILLIS = 60_000;
  private static final int OBJECT_BYTES = 200;

  final String tenant;

  /** A whole field of a 1.0 request. */
  final byte[] metadata;

  /** Type, help and unit, as a batch's annex holds them. */
  final byte[] description;

  /** The batch whose annex last described this family, and its place among the descriptions. */
  long annexBatch = -1;

  int annexNumber;

  private boolean described;
  private long describedMillis;

  EncodedMetadata(SeriesInfo info) {
    tenant = info.tenant();
    ByteWriter out = new ByteWriter();
    V1.putMetadata(out, info);
    metadata = out.toArray();
    out.clear();
    out.putByte(V1.typeCode(info.type()));
    out.putString(info.help());
    out.putString(info.unit());
    description = out.toArray();
  }

  /** About how much heap it keeps, with the texts that it was made from. */
  int heldBytes() {
    return OBJECT_BYTES + 2 * metadata.length + description.length;
  }

  /** True at first, and then once in a while. */
  boolean takeMetadataTurn(long nowMillis) {
    if (described && Math.abs(nowMillis - describedMillis) < METADATA_EVERY_MILLIS) {
      return false;
    }
    described = true;
    describedMillis = nowMillis;
    return true;
  }
}
