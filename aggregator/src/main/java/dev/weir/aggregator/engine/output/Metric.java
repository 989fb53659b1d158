package dev.weir.aggregator.engine.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Interner;
import com.google.common.collect.Interners;
import dev.weir.aggregator.flush.SeriesInfo;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What the outputs of one metric share, held once. */
public final class Metric {
  private static final Interner<Metric> KNOWN = Interners.newWeakInterner();

  private final SeriesInfo info;
  private final byte[] tenant;

  private Metric(SeriesInfo info) {
    this.info = info;
    this.tenant = info.tenant().getBytes(UTF_8);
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

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Metric metric && info.equals(metric.info);
  }

  @Override
  public int hashCode() {
    return info.hashCode();
  }
}
