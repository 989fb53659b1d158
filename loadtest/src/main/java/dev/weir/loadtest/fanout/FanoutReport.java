package dev.weir.loadtest.fanout;

import dev.weir.loadtest.console.Table;
import java.util.function.ToDoubleFunction;

/** The same traffic from senders that the router knows, and from senders that are all new to it. */
record FanoutReport(int aggregators, Phase knownSenders, Phase newSenders, long routerPeakBytes) {
  record Phase(Tally.Summary received, double samplesPerCpuSecond) {}

  String render() {
    var table = new Table(1);
    table.row("", "known senders", "new senders");
    row(table, "samples sent = received", Tally.Summary::samples);
    table.row(
        "samples per router CPU-second",
        knownSenders.samplesPerCpuSecond(),
        newSenders.samplesPerCpuSecond());
    row(table, "bytes a sample", received -> (double) received.bytes() / received.samples());
    row(table, "frames", Tally.Summary::frames);
    row(table, "  median bytes", Tally.Summary::medianFrameBytes);
    row(table, "  p99 bytes", Tally.Summary::p99FrameBytes);
    row(table, "announcements without samples", Tally.Summary::announcements);
    row(table, "least busy aggregator / mean", Tally.Summary::leastLoad);
    row(table, "busiest aggregator / mean", Tally.Summary::mostLoad);
    return "%s\n%s aggregators; the router's memory peaked at %s MB.\n"
        .formatted(table, aggregators, routerPeakBytes >> 20);
  }

  private void row(Table table, String title, ToDoubleFunction<Tally.Summary> figure) {
    table.row(
        title,
        figure.applyAsDouble(knownSenders.received()),
        figure.applyAsDouble(newSenders.received()));
  }
}
