package dev.weir.cli.fuzz;

import java.util.List;
import java.util.stream.Stream;

/** A valid OTLP request in JSON for each kind of metric. */
final class OtlpSeeds {
  private static final String REQUEST =
      """
      {"resourceMetrics":[{"resource":{"attributes":[
      {"key":"service.name","value":{"stringValue":"cart"}},
      {"key":"a","value":{"arrayValue":{"values":[{"intValue":"1"},{"doubleValue":0.5},
      {"kvlistValue":{"values":[{"key":"b","value":{"bytesValue":"AQI="}}]}}]}}}]},
      "scopeMetrics":[{"scope":{"name":"s"},"metrics":[{"name":"m.%1$s","unit":"By/s",
      "%1$s":{"aggregationTemporality":%2$d,"isMonotonic":true,"dataPoints":[{
      "attributes":[{"key":"k","value":{"stringValue":"%3$s"}}],
      "startTimeUnixNano":"1800000000000000000","timeUnixNano":"1800000001000000000",
      "exemplars":[{"asDouble":1,"spanId":"0102030405060708"}],%4$s}]}}]}]}]}""";

  private OtlpSeeds() {}

  static List<String> json() {
    String explicit = "'count':3,'sum':4,'explicitBounds':[1,2],'bucketCounts':[1,'2',0]";
    String exponential =
        "'count':5,'sum':4,'scale':3,'zeroCount':1,'zeroThreshold':0.1,"
            + "'positive':{'offset':-2,'bucketCounts':[1,2]},'negative':{'bucketCounts':[1]}";
    String summary = "'count':3,'sum':4,'quantileValues':[{'quantile':0.5,'value':1}]";
    return Stream.of(
            REQUEST.formatted("gauge", 0, "stat", "'asDouble':'NaN','flags':1"),
            REQUEST.formatted("sum", 1, "v", "'asInt':'7'"),
            REQUEST.formatted("sum", 2, "raw", "'asDouble':7.5"),
            REQUEST.formatted("histogram", 1, "v", explicit),
            REQUEST.formatted("histogram", 2, "raw", explicit),
            REQUEST.formatted("exponentialHistogram", 1, "stat", exponential),
            REQUEST.formatted("exponentialHistogram", 2, "raw", exponential),
            REQUEST.formatted("summary", 0, "raw", summary))
        .map(request -> request.replace('\'', '"'))
        .toList();
  }
}
