package dev.weir.router.route;

import com.google.common.base.Ascii;
import dev.weir.common.drop.DropReason;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.cache.LongList;
import dev.weir.router.route.internal.decision.CurrentSeries;
import dev.weir.router.route.internal.labels.LabelValidator;
import dev.weir.router.route.internal.sample.RoutedSeries;
import dev.weir.router.route.internal.usage.UsageRecorder;
import dev.weir.router.route.plan.Losses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One request's counts of matches and losses. They are published only when the request turns out to
 * be well formed, and then with one atomic addition each.
 */
final class RequestCounts {
  private static final int MAX_SERIES_CHARS = 300;

  /** The samples lost for one reason, and the first of them. */
  private static final class Loss {
    final Labels series = new Labels();
    String cause = "";
    long samples;
  }

  private record Pending(int position, RuleReport.Example example) {}

  private final List<RuleActivity> activities;
  private final LabelValidator validator;
  private final RouterCounters counters;
  private final UsageRecorder usage;
  private final Loss[] losses = new Loss[DropReason.values().length];
  private final long[] matches;
  private final LongList matchedRules = new LongList();
  private final List<Pending> examples = new ArrayList<>();
  private long illustrated;
  private long counted;
  private long received;
  private long rejected;
  private long firstRejection;
  private long nowMillis;

  RequestCounts(
      List<RuleActivity> activities,
      LabelValidator validator,
      RouterCounters counters,
      UsageRecorder usage) {
    this.activities = activities;
    this.validator = validator;
    this.counters = counters;
    this.usage = usage;
    matches = new long[activities.size()];
    Arrays.setAll(losses, unused -> new Loss());
  }

  void clear() {
    for (int i = 0; i < matchedRules.size(); i++) {
      matches[matchedRules.getInt(i)] = 0;
    }
    for (long left = counted; left != 0; left &= left - 1) {
      loss(left).samples = 0;
    }
    usage.begin();
    matchedRules.clear();
    examples.clear();
    illustrated = 0;
    counted = 0;
    received = 0;
    rejected = 0;
    nowMillis = counters.clock.millis();
  }

  /** Counts one sample of a series: the rules that it matches, and the outputs that it misses. */
  void sample(RoutedSeries series) {
    received++;
    usage.sample(series.line());
    for (int i = 0; i < series.ruleCount(); i++) {
      if (matches[series.rule(i)]++ == 0) {
        matchedRules.add(series.rule(i));
      }
    }
    if (series.losses() != 0) {
      lose(series.losses(), 1);
      if (series.targetCount() == 0) {
        reject(series.losses() & Losses.REFUSALS);
      }
    }
  }

  /** Counts a point that belongs to no series. */
  void invalid(long reason) {
    received++;
    lose(reason, 1);
    reject(reason);
  }

  void lose(long reasons, long samples) {
    counted |= reasons;
    for (long left = reasons; left != 0; left &= left - 1) {
      loss(left).samples += samples;
    }
  }

  /** Tells the sender of one lost point, if any of these reasons is given. */
  void reject(long reasons) {
    if (reasons != 0 && rejected++ == 0) {
      firstRejection = reasons;
    }
  }

  /** When the request began. */
  long nowMillis() {
    return nowMillis;
  }

  long rejected() {
    return rejected;
  }

  /** Takes the selected series as the example of each of these reasons that has none yet. */
  void illustrate(long reasons, String cause, CurrentSeries selected) {
    if ((reasons & ~illustrated) != 0) {
      illustrate(reasons, cause, selected.series().labels);
    }
  }

  void illustrate(long reasons, String cause, Labels series) {
    for (long left = reasons & ~illustrated; left != 0; left &= left - 1) {
      loss(left).series.copyFrom(series);
      loss(left).cause = cause;
    }
    illustrated |= reasons;
  }

  boolean wantsExample(int position) {
    return activities.get(position).takeTurn(nowMillis);
  }

  void addExample(int position, RuleReport.Example example) {
    examples.add(new Pending(position, example));
  }

  void publish(Source source, Receipt receipt) {
    counters.received(source).add(received);
    usage.publish();
    for (int i = 0; i < matchedRules.size(); i++) {
      int position = matchedRules.getInt(i);
      activities.get(position).matched(matches[position]);
    }
    for (int i = 0; i < examples.size(); i++) {
      activities.get(examples.get(i).position()).add(examples.get(i).example());
    }
    for (long left = counted; left != 0; left &= left - 1) {
      if (counters.drops.count(Losses.first(left), loss(left).samples)) {
        counters.drops.example(Losses.first(left), describe(left));
      }
    }
    receipt.rejectedPoints = rejected;
    receipt.message = rejected == 0 ? "" : describe(firstRejection);
  }

  /** Says what is wrong, for the first of these reasons. */
  String fault(long reasons) {
    String cause = loss(reasons).cause;
    return validator.explain(Losses.first(reasons)) + (cause.isEmpty() ? "" : " (" + cause + ")");
  }

  private String describe(long reasons) {
    Labels series = loss(reasons).series;
    String where =
        series.size() == 0 ? "" : Ascii.truncate(series.toString(), MAX_SERIES_CHARS, "...") + ": ";
    return where + fault(reasons);
  }

  private Loss loss(long reasons) {
    return losses[Long.numberOfTrailingZeros(reasons)];
  }
}
