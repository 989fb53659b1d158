package dev.weir.common.types.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.hash.Hashes;

/**
 * What is known of one tenant's metric family.
 *
 * @param tenant the hash of its name
 * @param name the hash of the family's name
 * @param type as remote write numbers it
 * @param formerType the one that it replaced
 * @param heardMillis when a sender last said so, roughly; of two entries, the later holds
 * @param sinceMillis when this process came to hold that type
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never written.
public record MetricType(
    long tenant,
    long name,
    int type,
    int formerType,
    byte[] help,
    byte[] unit,
    long heardMillis,
    long sinceMillis) {
  public static final int UNKNOWN = 0;

  private static final int OVERHEAD_BYTES = 160;

  static MetricType read(ByteReader in) {
    return new MetricType(
        in.getLong(),
        in.getLong(),
        in.getByte(),
        in.getByte(),
        in.getSized(),
        in.getSized(),
        in.getLong(),
        in.getLong());
  }

  void write(ByteWriter out) {
    out.putLong(tenant);
    out.putLong(name);
    out.putByte(type);
    out.putByte(formerType);
    out.putSized(help);
    out.putSized(unit);
    out.putLong(heardMillis);
    out.putLong(sinceMillis);
  }

  static int hashOf(long tenant, long name) {
    return (int) Hashes.combine(tenant, name);
  }

  int heldBytes() {
    return OVERHEAD_BYTES + help.length + unit.length;
  }

  /** Every process picks the same of two, whichever it gets first. */
  boolean outranks(MetricType other) {
    return heardMillis != other.heardMillis ? heardMillis > other.heardMillis : type > other.type;
  }

  MetricType since(long millis) {
    return new MetricType(tenant, name, type, formerType, help, unit, heardMillis, millis);
  }
}
