package dev.weir.aggregator.write;

import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import dev.weir.proto.remotewrite.v2.Request;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import org.xerial.snappy.Snappy;

/** Like Prometheus, refuses a whole request for one old sample. Answers only when told to. */
final class StrictStore implements StoreClient {
  record Call(StoreRequest request, Consumer<StoreResponse> onResponse) {}

  private record Sample(String series, long time) {}

  final List<Call> open = new ArrayList<>();
  final List<StoreRequest> requests = new ArrayList<>();
  int refusals;

  /** Gives the answer in place of the store, or null to let the request through. */
  Function<StoreRequest, StoreResponse> gate = request -> null;

  private final Map<String, TreeSet<Long>> times = new HashMap<>();

  @Override
  public void send(StoreRequest request, Consumer<StoreResponse> onResponse) {
    requests.add(request);
    open.add(new Call(request, onResponse));
  }

  void answer(int index) {
    Call call = open.remove(index);
    StoreResponse gated = gate.apply(call.request());
    call.onResponse().accept(gated != null ? gated : append(call.request()));
  }

  /** The times of the series with this name and no other label. */
  List<Long> times(String tenant, String name) {
    return List.copyOf(times.getOrDefault(tenant + "/" + name, new TreeSet<>()));
  }

  StoreResponse append(StoreRequest request) {
    List<Sample> samples = decode(request);
    for (Sample sample : samples) {
      if (times.containsKey(sample.series()) && sample.time() < times.get(sample.series()).last()) {
        refusals++;
        return StoreResponse.of(400, "out of order sample");
      }
    }
    samples.forEach(
        each -> times.computeIfAbsent(each.series(), key -> new TreeSet<>()).add(each.time()));
    return new StoreResponse(204, "", 0, request.v2() ? samples.size() : StoreResponse.UNSAID);
  }

  private static List<Sample> decode(StoreRequest request) {
    List<Sample> samples = new ArrayList<>();
    try {
      byte[] plain = Snappy.uncompress(request.body());
      if (request.v2()) {
        Request parsed = Request.parseFrom(plain);
        for (var series : parsed.getTimeseriesList()) {
          String key = request.tenant() + "/" + parsed.getSymbols(series.getLabelsRefs(1));
          series
              .getSamplesList()
              .forEach(each -> samples.add(new Sample(key, each.getTimestamp())));
        }
      } else {
        for (var series : WriteRequest.parseFrom(plain).getTimeseriesList()) {
          String key = request.tenant() + "/" + series.getLabels(0).getValue();
          series
              .getSamplesList()
              .forEach(each -> samples.add(new Sample(key, each.getTimestamp())));
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return samples;
  }
}
