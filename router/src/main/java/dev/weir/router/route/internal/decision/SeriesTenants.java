package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.config.TenantConfig;
import dev.weir.common.config.TenantNames;
import dev.weir.common.drop.DropReason;
import dev.weir.common.hash.Hashes;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.route.internal.labels.LabelList;
import dev.weir.router.route.plan.Losses;
import java.util.Arrays;
import java.util.Set;

/**
 * Says whose each series of a request is. A request that has one tenant keeps it, whatever its
 * labels say. Otherwise the label decides, and then the default, within the tenants allowed.
 */
public final class SeriesTenants {
  private static final long INVALID = Losses.of(DropReason.INVALID_TENANT);
  private static final long FORBIDDEN = Losses.of(DropReason.FORBIDDEN_TENANT);
  private static final int MAX_TENANTS = 8192;
  private static final int MAX_KEY_BYTES = 1 << 20;

  /** A label's value, judged. */
  public static final class Tenant extends Cached {
    public byte[] name = Bytes.EMPTY;

    /** Why its series are refused, or 0; see {@link Losses}. */
    public long loss;

    private String text = "";
    private boolean valid = true;
    private long judgedFor = -1;
  }

  private final ByteCache<Tenant> byValue =
      new ByteCache<>(MAX_TENANTS, MAX_KEY_BYTES, Tenant::new);
  private final Tenant fallback = new Tenant();
  private final boolean hasLabel;
  private final long labelHash;
  private byte[] choices = Bytes.EMPTY;
  private Set<String> allowed = Set.of();
  private long choicesSerial;
  private boolean varies;

  public SeriesTenants(TenantConfig config) {
    name(fallback, config.fallback().orElse(""));
    hasLabel = config.label().isPresent();
    labelHash = Hashes.of(config.label().orElse("").getBytes(ISO_8859_1));
  }

  /** Takes what {@code Ingest.begin} does, and returns the tenant to start with. */
  public byte[] begin(byte[] ofRequest) {
    boolean several = false;
    for (byte next : ofRequest) {
      several |= next == TenantNames.SEPARATOR;
    }
    varies = several || (hasLabel && ofRequest.length == 0);
    if (varies && !Arrays.equals(ofRequest, choices)) {
      choices = ofRequest.clone();
      String names = new String(choices, ISO_8859_1);
      allowed =
          Set.copyOf(Splitter.on(TenantNames.SEPARATOR).omitEmptyStrings().splitToList(names));
      choicesSerial++;
    }
    return several || ofRequest.length == 0 ? fallback.name : ofRequest;
  }

  /** Whether each series of this request must be asked about. */
  public boolean varies() {
    return varies;
  }

  /** The answer holds until the next call; its name, for good. */
  public Tenant of(CurrentSeries series) {
    Tenant tenant = labelled(series.point, fallback);
    tenant = labelled(series.sender, tenant);
    if (tenant.judgedFor != choicesSerial) {
      tenant.judgedFor = choicesSerial;
      boolean permitted = allowed.isEmpty() || allowed.contains(tenant.text);
      tenant.loss = !tenant.valid ? INVALID : permitted ? 0 : FORBIDDEN;
    }
    return tenant;
  }

  private Tenant labelled(LabelList list, Tenant otherwise) {
    for (int row = list.from; hasLabel && row < list.to; row++) {
      if (list.rows.name(row).hash == labelHash) {
        return find(list.rows.text(), list.rows.valueOffset(row), list.rows.valueLength(row));
      }
    }
    return otherwise;
  }

  private Tenant find(byte[] bytes, int offset, int length) {
    if (byValue.isFull()) {
      byValue.clear();
    }
    Tenant tenant = byValue.find(0, bytes, offset, length);
    if (tenant == null) {
      tenant = byValue.add();
      name(tenant, new String(bytes, offset, length, ISO_8859_1));
    }
    return tenant;
  }

  private static void name(Tenant tenant, String text) {
    tenant.valid = TenantNames.fault(text).isEmpty();
    tenant.text = tenant.valid ? text : "";
    tenant.name = tenant.text.getBytes(ISO_8859_1);
    tenant.judgedFor = -1;
  }
}
