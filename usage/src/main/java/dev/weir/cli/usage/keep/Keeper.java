package dev.weir.cli.usage.keep;

import dev.weir.cli.usage.book.Book;
import dev.weir.cli.usage.book.Span;
import dev.weir.cli.usage.report.Figures;
import dev.weir.cli.usage.report.Json;
import dev.weir.cli.usage.report.ProcessStatus;
import dev.weir.cli.usage.report.Query;
import dev.weir.cli.usage.report.Report;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.config.Config;
import dev.weir.common.ring.Membership;
import dev.weir.common.time.Clock;
import dev.weir.common.usage.FlowUsage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;

/**
 * Holds the cluster's usage, in memory only. For one thread. Its own process reports to it too,
 * which is what keeps its time moving.
 */
public final class Keeper {
  private static final long MOMENT_MILLIS = 5_000;
  private static final int MAX_MOMENTS = 360;

  private final Supplier<Config> config;
  private final Membership members;
  private final Clock clock;
  private final Book book;
  private final long activeMillis;
  private final ReportingProcesses roster = new ReportingProcesses();
  private final Absences absences = new Absences();
  private final Watches watches = new Watches();
  private final Deque<Report.Moment> history = new ArrayDeque<>();
  private Config followed;
  private RuleChange change = RuleChange.NONE;
  private long missedUntilMillis;
  private long lossyUntilMillis;

  public Keeper(Supplier<Config> config, Membership members, Clock clock, long budgetBytes) {
    this.config = config;
    this.members = members;
    this.clock = clock;
    followed = config.get();
    activeMillis = config.get().staleAfter().toMillis();
    book = new Book(budgetBytes, activeMillis, clock.millis());
  }

  /** Says, before any message, that the cluster had traffic before this keeper began. */
  public void followsRestart() {
    missedUntilMillis = clock.millis() + activeMillis;
  }

  /** Answers a message of one of the kinds for usage, or throws {@link MalformedException}. */
  public byte[] answer(byte[] message) {
    ByteReader in = new ByteReader(message);
    MessageKind kind = MessageKind.read(in);
    long nowMillis = clock.millis();
    follow(config.get(), nowMillis);
    book.advance(nowMillis);
    roster.advance(nowMillis);
    watches.advance(nowMillis);
    return switch (kind) {
      case USAGE_REPORT -> take(in, nowMillis);
      case USAGE_QUERY -> Json.write(report(Json.read(in.getSized(), Query.class), nowMillis));
      case USAGE_WATCH -> Json.write(watches.watch(in.getString(), nowMillis));
      default -> throw new MalformedException(kind + " is not for a keeper");
    };
  }

  @SuppressWarnings("ReferenceEquality") // Each reload makes one.
  private void follow(Config newest, long nowMillis) {
    if (newest != followed
        && newest.routingFingerprint(nowMillis) != followed.routingFingerprint(nowMillis)) {
      change = RuleChange.between(followed, newest, nowMillis);
    }
    followed = newest;
  }

  /** Reads what an {@code Outbox} writes, and returns the filters that are being watched. */
  private byte[] take(ByteReader in, long nowMillis) {
    ProcessStatus status = Json.read(in.getSized(), ProcessStatus.class);
    ReportingProcesses.Entry sender = roster.heard(status, nowMillis);
    absences.heard(status, members.current(), nowMillis);
    long skewMillis = nowMillis - in.getLong();
    long number = in.getVarint();
    if (number > sender.nextDelta) {
      missedUntilMillis = nowMillis + activeMillis;
      sender.nextDelta = number;
    }
    for (; in.remaining() > 0; number++) {
      int length = in.getLength();
      ByteReader delta = new ByteReader(in.array(), in.skip(length), length);
      if (number == sender.nextDelta) {
        sender.nextDelta++;
        enter(delta, skewMillis, nowMillis);
      }
    }
    if (status.router() != null) {
      watches.add(status.router().sightings(), nowMillis);
    }
    remember(nowMillis);
    ByteWriter answer = new ByteWriter();
    watches.filters().forEach(answer::putString);
    return answer.toArray();
  }

  private void enter(ByteReader delta, long skewMillis, long nowMillis) {
    if (!delta.getBoolean()) {
      lossyUntilMillis = nowMillis + activeMillis;
    }
    Span span = new Span(delta.getLong() + skewMillis, delta.getLong() + skewMillis);
    roster.trafficBegan(span.fromMillis());
    while (delta.remaining() > 0) {
      book.enter(FlowUsage.read(delta), span, followed.rules());
    }
  }

  private void remember(long nowMillis) {
    if (!history.isEmpty()
        && Math.abs(nowMillis - history.getLast().timeMillis()) < MOMENT_MILLIS) {
      return;
    }
    Figures total = new UsageRanking(book, followed, change, roster.minute(nowMillis)).total();
    history.addLast(
        new Report.Moment(
            nowMillis, total.inputSamplesPerSecond(), total.outputSamplesPerSecond()));
    if (history.size() > MAX_MOMENTS) {
      history.removeFirst();
    }
  }

  private Report report(Query query, long nowMillis) {
    Config current = followed;
    int shares = query.shares() > 0 ? query.shares() : query.limit();
    UsageRanking standings = new UsageRanking(book, current, change, roster.minute(nowMillis));
    Statuses statuses = new Statuses(roster, members.current(), nowMillis);
    List<String> notes = notes(statuses, nowMillis);
    return new Report(
        Report.VERSION,
        nowMillis,
        activeMillis / 1000,
        !notes.isEmpty(),
        nowMillis < missedUntilMillis,
        notes,
        standings.total(),
        standings.metricCount(query),
        standings.metrics(query, statuses.overflows()),
        standings.tenants(shares),
        current.usage().label(),
        standings.groups(shares),
        statuses.rules(current.rules(), current.unmatched(), standings.byName(Book.Kind.RULE)),
        statuses.poolsEnforced(),
        statuses.pools(standings.byName(Book.Kind.POOL)),
        statuses.drops(),
        statuses.routers(),
        statuses.ring(),
        List.copyOf(history),
        statuses.problems(absences.problems(members.current(), nowMillis)),
        null,
        standings.savings());
  }

  private List<String> notes(Statuses statuses, long nowMillis) {
    List<String> notes = new ArrayList<>(statuses.silences());
    if (nowMillis < missedUntilMillis) {
      notes.add(
          "Some routers' reports were lost, as in a restart of the aggregators that keep them."
              + " Series are missing until they are sent again.");
    }
    if (nowMillis - roster.stoppedMillis() < activeMillis) {
      notes.add(
          "A process has lately stopped or restarted. Its drops and rule matches no longer count,"
              + " and its last seconds of traffic may be missing.");
    }
    if (nowMillis < lossyUntilMillis) {
      notes.add("A router ran out of memory for usage, so some counts are too low.");
    }
    if (book.wasFull()) {
      notes.add(
          "There are more names than memory for them. The smallest count in the totals only.");
    }
    return notes;
  }
}
