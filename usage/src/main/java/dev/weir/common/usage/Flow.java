package dev.weir.common.usage;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The input series of one metric that are charged alike.
 *
 * @param metric empty for the metrics that a router had no room to tell apart
 * @param rules those that match, previews included
 * @param pool empty where there are no pools, or the series have no output
 * @param group the value of {@code usage.label}; empty for series without it
 * @param routing the fingerprint of the rules in force
 */
public record Flow(
    String tenant, String metric, List<String> rules, String pool, String group, long routing) {

  public void write(ByteWriter out) {
    out.putString(tenant);
    out.putString(metric);
    out.putVarint(rules.size());
    rules.forEach(out::putString);
    out.putString(pool);
    out.putString(group);
    out.putLong(routing);
  }

  static Flow read(ByteReader in) {
    String tenant = in.getString();
    String metric = in.getString();
    List<String> rules = new ArrayList<>();
    for (int left = in.getLength(); left > 0; left--) {
      rules.add(in.getString());
    }
    return new Flow(tenant, metric, rules, in.getString(), in.getString(), in.getLong());
  }
}
