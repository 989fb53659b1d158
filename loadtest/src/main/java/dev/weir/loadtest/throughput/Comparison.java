package dev.weir.loadtest.throughput;

import com.google.common.math.Quantiles;
import dev.weir.loadtest.console.Table;
import dev.weir.loadtest.throughput.Result.Spread;
import dev.weir.loadtest.throughput.Result.Tier;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The runs on Weir, and those of the same work on a peer, of which there may be none. */
record Comparison(List<Result> weir, List<Result> peer) {
  String render() {
    var table = new Table(1);
    row(table, "", Result::product);
    row(table, "input series", Result::series);
    row(table, "outputs", Result::outputs);
    row(table, "total sent = written", Result::total);
    row(table, "samples measured", Result::samples);
    row(table, "requests resent", Result::resends);
    row(table, "samples a second", Result::samplesPerSecond);
    row(table, "samples per CPU-second", Result::samplesPerCpuSecond);
    row(table, "  router", run -> part(run.router(), Tier::samplesPerCpuSecond));
    row(table, "  aggregator", run -> run.aggregator().samplesPerCpuSecond());
    row(table, "router peak memory, MB", run -> part(run.router(), Comparison::megabytes));
    row(table, "aggregator peak memory, MB", run -> megabytes(run.aggregator()));
    row(table, "  growth per series, bytes", run -> Math.round(run.bytesPerSeries()));
    row(
        table,
        "acknowledgement, median ms",
        run -> part(run.acknowledgementMillis(), Spread::median));
    row(table, "  p99", run -> part(run.acknowledgementMillis(), Spread::p99));
    row(table, "flush lag, median ms", run -> part(run.flushLagMillis(), Spread::median));
    row(table, "  p99", run -> part(run.flushLagMillis(), Spread::p99));
    return peer.isEmpty() ? table.toString() : table + "\n" + ratios();
  }

  private String ratios() {
    return "Weir did %s times the samples per CPU-second of %s, in %s times the aggregator memory.\n"
        .formatted(
            ratio(Result::samplesPerCpuSecond),
            peer.get(0).product(),
            ratio(run -> megabytes(run.aggregator())));
  }

  private String ratio(ToDoubleFunction<Result> figure) {
    return Table.format(median(weir, figure) / median(peer, figure));
  }

  private static double median(List<Result> runs, ToDoubleFunction<Result> figure) {
    return Quantiles.median().compute(runs.stream().mapToDouble(figure).toArray());
  }

  private void row(Table table, String title, Function<Result, Object> cell) {
    List<Object> cells = new ArrayList<>(List.of(title));
    weir.forEach(run -> cells.add(cell.apply(run)));
    peer.forEach(run -> cells.add(cell.apply(run)));
    table.row(cells);
  }

  private static <T> Object part(@Nullable T whole, ToDoubleFunction<T> figure) {
    return whole == null ? "-" : (Object) figure.applyAsDouble(whole);
  }

  private static double megabytes(Tier tier) {
    return Math.rint((double) tier.peakResidentBytes() / (1 << 20));
  }
}
