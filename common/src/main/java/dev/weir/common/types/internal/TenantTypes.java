package dev.weir.common.types.internal;

import static dev.weir.common.types.internal.MetricType.UNKNOWN;

import dev.weir.common.bytes.Bytes;
import dev.weir.common.hash.Hashes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A {@link TypeTable} as one request sees it. For one thread. */
public final class TenantTypes {
  /**
   * A type that was replaced returns only once its successor has not been heard for this long.
   * Senders that disagree would otherwise make a metric change its type with each request.
   */
  public static final long RETURN_AFTER_MILLIS = 15 * 60_000;

  // Each refresh goes to every router, so only those that decide something are frequent.
  private static final long REFRESH_REPLACED_MILLIS = RETURN_AFTER_MILLIS / 3;
  private static final long REFRESH_MILLIS = 6 * 3_600_000;
  private static final int MAX_TEXT_BYTES = 1100;

  /** A range of someone else's array. */
  public static final class Text {
    public byte[] bytes = Bytes.EMPTY;
    public int offset;
    public int length;

    public void set(byte[] array, int from, int count) {
      bytes = array;
      offset = from;
      length = Math.min(count, MAX_TEXT_BYTES);
    }

    private byte[] copyOr(byte[] known) {
      return length == 0 ? known : Arrays.copyOfRange(bytes, offset, offset + length);
    }
  }

  private final TypeTable table;
  private long tenant;
  private long nowMillis;

  public TenantTypes(TypeTable table) {
    this.table = table;
  }

  public void begin(long tenantHash, long millis) {
    tenant = tenantHash;
    nowMillis = millis;
  }

  public @Nullable MetricType find(byte[] name, int offset, int length) {
    return table.changes() == 0 ? null : table.find(tenant, Hashes.of(name, offset, length));
  }

  /**
   * Takes a sender's word for a family, and allocates only if that is news. Returns false if it is
   * overruled by other senders.
   */
  public boolean hear(byte[] name, int offset, int length, int type, Text help, Text unit) {
    long hash = Hashes.of(name, offset, length);
    MetricType known = table.find(tenant, hash);
    if (known == null) {
      byte[] none = Bytes.EMPTY;
      table.offer(
          new MetricType(
              tenant,
              hash,
              type,
              UNKNOWN,
              help.copyOr(none),
              unit.copyOr(none),
              nowMillis,
              nowMillis));
      return true;
    }
    long ageMillis = Math.abs(nowMillis - known.heardMillis());
    if (type == known.type()) {
      long refresh = known.formerType() == UNKNOWN ? REFRESH_MILLIS : REFRESH_REPLACED_MILLIS;
      if (ageMillis >= refresh || (known.help().length == 0 && help.length > 0)) {
        replace(known, type, known.formerType(), help, unit);
      }
    } else if (type != UNKNOWN) {
      if (type == known.formerType() && ageMillis < RETURN_AFTER_MILLIS) {
        return false;
      }
      replace(known, type, known.type(), help, unit);
    }
    return true;
  }

  private void replace(MetricType known, int type, int formerType, Text help, Text unit) {
    table.offer(
        new MetricType(
            tenant,
            known.name(),
            type,
            formerType,
            help.copyOr(known.help()),
            unit.copyOr(known.unit()),
            Math.max(nowMillis, known.heardMillis() + 1),
            Math.max(nowMillis, known.sinceMillis() + 1)));
  }
}
