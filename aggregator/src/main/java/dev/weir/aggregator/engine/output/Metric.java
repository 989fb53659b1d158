package dev.weir.aggregator.engine.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.labels.Labels;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What the outputs of one metric share, held once. */
public final class Metric {
  private static final Interner<Metric> KNOWN = Interners.newWeakInterner();

  private final SeriesInfo info;
  private final byte[] tenant;
  private final byte[] nameLabel;

  private Metric(SeriesInfo info) {
    this.info = info;
    this.tenant = info.tenant().getBytes(UTF_8);
    ByteWriter encoded = new ByteWriter();
    if (Utf8.encodedLength(info.family()) <= Labels.MAX_BYTES) {
      Labels.of(Labels.NAME, info.family()).encode(encoded);
    }
    this.nameLabel = encoded.toArray();
  }

  public static Metric of(SeriesInfo info) {
    return KNOWN.intern(new Metric(info));
  }

  public static Metric load(ByteReader in) {
    return of(
        new SeriesInfo(
            in.getString(),
            in.getString(),
            SeriesInfo.Type.valueOf(in.getString()),
            in.getString(),
            in.getString()));
  }

  public void save(ByteWriter out) {
    out.putString(info.tenant());
    out.putString(info.family());
    out.putString(info.type().name());
    out.putString(info.help());
    out.putString(info.unit());
  }

  public boolean hasTenant(byte[] bytes, int offset, int length) {
    return Arrays.equals(tenant, 0, tenant.length, bytes, offset, offset + length);
  }

  public SeriesInfo info() {
    return info;
  }

  public byte[] tenant() {
    return tenant;
  }

  /** Its name as an encoded label, which its outputs leave out of their own. */
  byte[] nameLabel() {
    return nameLabel;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Metric metric && info.equals(metric.info);
  }

  @Override
  public int hashCode() {
    return info.hashCode();
  }
}
