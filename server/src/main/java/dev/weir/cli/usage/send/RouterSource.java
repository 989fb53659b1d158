package dev.weir.cli.usage.send;

import com.google.common.base.Ascii;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Match;
import dev.weir.common.rules.Source;
import dev.weir.router.route.Routing;
import dev.weir.router.route.RuleReport;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a router has to report. For one thread. */
final class RouterSource {
  private static final int MAX_EXAMPLES = 5;
  private static final int MAX_SERIES_CHARS = 600;
  private static final int KEEP_BYTES = 4 << 20;
  private static final long LONGEST_PERIOD_MILLIS = 60_000;

  // An output is forgotten that much earlier than an input, at worst.
  private static final int PERIODS_UNTIL_STALE = 5;

  private final Routing routing;
  private final ByteWriter delta = new ByteWriter();
  private long drainedMillis;
  private long drainedSamples;
  private boolean watched;

  RouterSource(Routing routing, long nowMillis) {
    this.routing = routing;
    drainedMillis = nowMillis;
  }

  boolean hasNews() {
    return watched || receivedSamples() != drainedSamples;
  }

  boolean isCrowded() {
    return routing.usage().isCrowded();
  }

  /**
   * Whether it is complete, when it began and ended, and then its flows; empty if it has none.
   *
   * @param steady whether the keepers have all the deltas so far, and need nothing repeated
   */
  Optional<byte[]> delta(long nowMillis, boolean steady) {
    drainedSamples = receivedSamples();
    delta.clear(KEEP_BYTES);
    delta.putBoolean(true);
    delta.putLong(Math.min(drainedMillis, nowMillis));
    delta.putLong(nowMillis);
    drainedMillis = nowMillis;
    int header = delta.size();
    if (!routing.usage().drain(delta, nowMillis, steady ? longestPeriodMillis() : 0)) {
      delta.array()[0] = 0;
    }
    return delta.size() > header ? Optional.of(delta.toArray()) : Optional.empty();
  }

  /** Also has the router watch for these filters, until it is next asked. */
  ProcessStatus.Router status(List<String> filters) {
    watched = !filters.isEmpty();
    return new ProcessStatus.Router(
        routing.ruleReports().stream()
            .filter(rule -> rule.matchedSamples() > 0)
            .map(RouterSource::matches)
            .toList(),
        routing.usage().live.next(filters.stream().flatMap(RouterSource::parse).toList()).stream()
            .map(
                seen ->
                    new ProcessStatus.Sighting(
                        seen.filter(), seen.tenant(), seen.series(), seen.type(), seen.source()))
            .toList());
  }

  private long longestPeriodMillis() {
    long staleAfterMillis = routing.config().staleAfter().toMillis();
    return Math.min(LONGEST_PERIOD_MILLIS, staleAfterMillis / PERIODS_UNTIL_STALE);
  }

  private long receivedSamples() {
    long total = 0;
    for (Source source : Source.values()) {
      total += routing.receivedSamples(source);
    }
    return total;
  }

  private static ProcessStatus.RuleMatches matches(RuleReport rule) {
    return new ProcessStatus.RuleMatches(
        rule.rule().name(),
        rule.matchedSamples(),
        rule.examples().stream()
            .limit(MAX_EXAMPLES)
            .map(
                example ->
                    new ProcessStatus.Example(
                        example.tenant(),
                        cut(example.input()),
                        example.outputs().stream().map(RouterSource::cut).toList()))
            .toList());
  }

  private static String cut(String series) {
    return Ascii.truncate(series, MAX_SERIES_CHARS, "...");
  }

  /** A later version of Weir may know filters that this one does not. */
  private static Stream<Match> parse(String filter) {
    try {
      return Stream.of(Match.parse(filter));
    } catch (InvalidValueException e) {
      return Stream.empty();
    }
  }
}
