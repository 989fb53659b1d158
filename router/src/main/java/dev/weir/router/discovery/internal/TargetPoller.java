package dev.weir.router.discovery.internal;

import dev.weir.common.config.Config;
import dev.weir.common.config.ScrapeJob;
import dev.weir.common.time.Agent;
import dev.weir.common.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.xbill.DNS.lookup.LookupSession;

/** Gathers what each job's files and DNS names give, and tells a listener when that changes. */
public final class TargetPoller implements Agent {
  /** How often to step it. */
  public static final long STEP_MILLIS = 1_000;

  private final Clock clock;
  private final Consumer<Map<String, List<ScrapeJob.Group>>> listener;
  private final Problems problems = new Problems();
  private final FileTargets files = new FileTargets(problems);
  private final DnsTargets dns;
  private volatile List<ScrapeJob> jobs = List.of();
  private Map<String, List<ScrapeJob.Group>> told = Map.of();

  /** Asks the machine's name servers. The listener gets the groups by the names of their jobs. */
  public TargetPoller(Clock clock, Consumer<Map<String, List<ScrapeJob.Group>>> listener) {
    this(clock, listener, DnsTargets::systemResolver);
  }

  TargetPoller(
      Clock clock,
      Consumer<Map<String, List<ScrapeJob.Group>>> listener,
      Supplier<LookupSession> resolver) {
    this.clock = clock;
    this.listener = listener;
    this.dns = new DnsTargets(resolver, problems);
  }

  /** Safe on any thread. */
  public void follow(Config config) {
    jobs = config.scrape().jobs();
  }

  /** The files and names that cannot be read now. Safe on any thread. */
  public int failing() {
    return problems.count();
  }

  @Override
  public int doWork() {
    long nowMillis = clock.millis();
    Map<String, List<ScrapeJob.Group>> found = new HashMap<>();
    for (ScrapeJob job : jobs) {
      List<ScrapeJob.Group> groups = new ArrayList<>();
      job.files().forEach(entry -> files.addGroups(entry, nowMillis, groups));
      job.dns().forEach(entry -> dns.addGroups(entry, nowMillis, groups));
      if (!groups.isEmpty()) {
        found.put(job.name(), groups);
      }
    }
    files.endRound();
    dns.endRound();
    problems.endRound();
    if (!found.equals(told)) {
      told = found;
      listener.accept(found);
    }
    return 0;
  }
}
