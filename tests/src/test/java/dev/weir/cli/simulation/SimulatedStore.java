package dev.weir.cli.simulation;

import dev.weir.aggregator.flush.SeriesWriter;
import dev.weir.aggregator.write.send.StoreClient;
import dev.weir.aggregator.write.send.StoreRequest;
import dev.weir.aggregator.write.send.StoreResponse;
import dev.weir.proto.remotewrite.v1.Histogram;
import dev.weir.proto.remotewrite.v1.Label;
import dev.weir.proto.remotewrite.v1.TimeSeries;
import dev.weir.proto.remotewrite.v1.WriteRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.xerial.snappy.Snappy;

/** A store that, like Prometheus, refuses a whole request for one old sample. */
final class SimulatedStore {
  static final String NAME = "store";

  private record Sample(String series, long timeMillis, Double value) {}

  private static final long MAX_AHEAD_MILLIS = 600_000;

  private final World world;
  // A stale marker is NaN.
  private final Map<String, TreeMap<Long, Double>> series = new TreeMap<>();
  final List<String> faults = new ArrayList<>();
  boolean down;

  double lostAnswerRate;

  SimulatedStore(World world) {
    this.world = world;
  }

  StoreClient clientFor(SimulatedProcess caller) {
    int life = caller.life();
    return (request, onResponse) ->
        world.after(
            world.between(1, 150),
            () -> {
              StoreResponse response = down ? StoreResponse.of(503, "down") : append(request);
              StoreResponse heard =
                  world.chance(lostAnswerRate)
                      ? StoreResponse.failed("connection reset")
                      : response;
              caller.execute(life, () -> onResponse.accept(heard));
            });
  }

  /** What {@code increase()} over all time gives for each series, without extrapolation. */
  Map<String, Double> increases() {
    Map<String, Double> increases = new TreeMap<>();
    series.forEach(
        (name, samples) -> {
          List<Double> values = samples.values().stream().filter(value -> !value.isNaN()).toList();
          double grown = 0;
          for (int i = 1; i < values.size(); i++) {
            double step = values.get(i) - values.get(i - 1);
            grown += step >= 0 ? step : values.get(i);
          }
          if (grown != 0) {
            increases.put(name, grown);
          }
        });
    return increases;
  }

  /** Each series' samples by their time. */
  Map<String, TreeMap<Long, Double>> series() {
    return series;
  }

  /** The most that any series grew from one sample to the next. */
  double largestStep() {
    double largest = 0;
    for (TreeMap<Long, Double> samples : series.values()) {
      List<Double> values = samples.values().stream().filter(value -> !value.isNaN()).toList();
      for (int i = 1; i < values.size(); i++) {
        largest = Math.max(largest, values.get(i) - values.get(i - 1));
      }
    }
    return largest;
  }

  /** By time; a stale marker is NaN. */
  TreeMap<Long, Double> samples(String name) {
    return series.getOrDefault(name, new TreeMap<>());
  }

  String samplesOf(String name) {
    return String.valueOf(series.get(name));
  }

  private StoreResponse append(StoreRequest request) {
    List<Sample> samples = decode(request);
    if (samples.stream()
        .anyMatch(each -> each.timeMillis() > world.clock.millis() + MAX_AHEAD_MILLIS)) {
      return StoreResponse.of(400, "out of bounds");
    }
    boolean refused = false;
    for (Sample sample : samples) {
      TreeMap<Long, Double> stored =
          series.computeIfAbsent(sample.series(), unused -> new TreeMap<>());
      Double before = stored.get(sample.timeMillis());
      boolean old = !stored.isEmpty() && sample.timeMillis() < stored.lastKey();
      if (before != null && !before.equals(sample.value())) {
        faults.add("two values at one timestamp: " + sample + " after " + before);
      } else if (before == null && old) {
        faults.add("out of order: " + sample);
      }
      refused |= old;
    }
    for (Sample sample : samples) {
      TreeMap<Long, Double> stored = series.get(sample.series());
      if (!refused) {
        stored.putIfAbsent(sample.timeMillis(), sample.value());
      } else if (!stored.containsKey(sample.timeMillis())) {
        faults.add("lost because its request also held an old sample: " + sample);
      }
    }
    return refused ? StoreResponse.of(400, "out of order sample") : StoreResponse.of(204, "");
  }

  private static List<Sample> decode(StoreRequest request) {
    List<Sample> samples = new ArrayList<>();
    try {
      for (TimeSeries each :
          WriteRequest.parseFrom(Snappy.uncompress(request.body())).getTimeseriesList()) {
        String name =
            each.getLabelsList().stream()
                .map(Label::getValue)
                .collect(Collectors.joining(" ", request.tenant() + " ", ""));
        each.getSamplesList()
            .forEach(
                sample -> samples.add(new Sample(name, sample.getTimestamp(), sample.getValue())));
        each.getHistogramsList()
            .forEach(point -> samples.add(new Sample(name, point.getTimestamp(), countOf(point))));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return samples;
  }

  private static double countOf(Histogram point) {
    boolean stale = Double.doubleToRawLongBits(point.getSum()) == SeriesWriter.STALE_BITS;
    return stale ? Double.NaN : point.getCountInt() + point.getCountFloat();
  }
}
