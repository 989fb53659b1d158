package dev.weir.loadtest.traffic;

import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.util.Map;
import java.util.TreeMap;

/**
 * A pod's counters as one scrape in remote write 1.0, with the target labels that a ServiceMonitor
 * gives.
 */
final class RemoteWriteReport {
  private RemoteWriteReport() {}

  static byte[] encode(Shape shape, int count) {
    WriteRequest.Builder request = WriteRequest.newBuilder();
    for (int i = 0; i < shape.metrics().size(); i++) {
      for (Map<String, String> attributes : shape.attributeSets()) {
        Map<String, String> labels = new TreeMap<>(attributes);
        labels.put("__name__", shape.metrics().get(i).metricName(i));
        labels.put("job", Template.SERVICE_NAME);
        labels.put("service", Template.SERVICE_NAME);
        labels.put("instance", Template.POD_NAME);
        labels.put("pod", Template.POD_NAME);
        labels.put("namespace", "shop");
        labels.put("container", "app");
        labels.put("endpoint", "metrics");
        TimeSeries.Builder series = request.addTimeseriesBuilder();
        labels.forEach((name, value) -> series.addLabelsBuilder().setName(name).setValue(value));
        series.addSamplesBuilder().setValue(count).setTimestamp(Template.NOW_MILLIS);
      }
    }
    return request.build().toByteArray();
  }
}
