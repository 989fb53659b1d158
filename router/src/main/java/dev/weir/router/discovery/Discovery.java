package dev.weir.router.discovery;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import dev.weir.common.config.Config;
import dev.weir.common.config.ScrapeJob;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.relabel.Relabeler;
import dev.weir.router.pods.Pod;
import dev.weir.router.pods.PodObserver;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows the jobs, the pods and the roster, and assigns this router's targets. Thread-safe. */
public final class Discovery implements PodObserver {
  private static final Logger LOG = LoggerFactory.getLogger(Discovery.class);
  private static final int MAX_SHOWN_CHARACTERS = 500;

  /** The targets of one pod, or of one line of the file. */
  @FunctionalInterface
  private interface Finder {
    List<Target> find() throws RefusedTarget;
  }

  private final Map<String, String> environment;
  private final Assignments assignments;
  private final boolean sharesPods;
  private final Map<List<RelabelStep>, Relabeler> relabelers = new HashMap<>();
  private final Map<String, Pod> pods = new HashMap<>();
  // These two are by origin: a pod's UID, or a place in the file.
  private final Map<String, List<Target>> found = new HashMap<>();
  private final Map<String, RefusedTarget> refused = new HashMap<>();
  // These three are by Target.key, which several origins may give.
  private final Multiset<String> origins = HashMultiset.create();
  private final Set<String> assigned = new HashSet<>();
  private final Map<String, Target> overLimit = new LinkedHashMap<>();
  private Set<String> staticOrigins = Set.of();
  private final Set<String> toldOfHistograms = new HashSet<>();
  private Map<String, List<ScrapeJob.Group>> discovered = Map.of();
  private Config config;
  private Roster roster;

  public Discovery(
      Config config, Roster roster, Map<String, String> environment, Assignments assignments) {
    this.config = config;
    this.roster = roster;
    this.environment = environment;
    this.assignments = assignments;
    // No other router follows the pods of this one's node.
    sharesPods = config.pods().scope().node().isEmpty();
    reload(config);
  }

  public synchronized void reload(Config next) {
    config = next;
    relabelers.clear();
    findInJobs();
    List.copyOf(pods.values()).forEach(this::put);
  }

  /** Takes all that files and DNS now give, by the names of the jobs. */
  public synchronized void discovered(Map<String, List<ScrapeJob.Group>> groupsByJob) {
    discovered = groupsByJob;
    findInJobs();
  }

  public synchronized void share(Roster next) {
    if (!next.equals(roster)) {
      roster = next;
      reload(config);
    }
  }

  @Override
  public synchronized void put(Pod pod) {
    pods.put(pod.uid(), pod);
    PodTargets targets = new PodTargets(config, environment, this::relabeler);
    update(pod.uid(), pod.toString(), sharesPods, () -> targets.of(pod));
  }

  @Override
  public synchronized void remove(String uid) {
    pods.remove(uid);
    update(uid, "", false, List::of);
  }

  /** The pods and static targets that are refused now. */
  public synchronized long refused(RefusedTarget.Reason reason) {
    return reason == RefusedTarget.Reason.MAX_TARGETS
        ? overLimit.size()
        : refused.values().stream().filter(refusal -> refusal.reason() == reason).count();
  }

  private void findInJobs() {
    Set<String> before = staticOrigins;
    staticOrigins = new HashSet<>();
    config.scrape().jobs().forEach(this::findStatic);
    before.stream().filter(origin -> !staticOrigins.contains(origin)).forEach(this::remove);
  }

  private void findStatic(ScrapeJob job) {
    if (job.formats().nativeHistograms() && toldOfHistograms.add(job.name())) {
      LOG.warn(
          "Job {} sets scrape_native_histograms, but Weir scrapes only their classic buckets, count and sum."
              + " To keep them native, let Prometheus scrape and remote-write to Weir.",
          job.name());
    }
    TargetBuilder draft = new TargetBuilder(config.scrape().defaults());
    draft.set(job);
    for (ScrapeJob.Group group :
        Iterables.concat(job.groups(), discovered.getOrDefault(job.name(), List.of()))) {
      for (String address : group.targets()) {
        Map<String, String> labels = new HashMap<>(group.labels());
        labels.putIfAbsent("job", job.name());
        labels.put(TargetBuilder.ADDRESS, address);
        String origin = job.name() + " " + labels;
        staticOrigins.add(origin);
        update(
            origin,
            address.replaceAll(".*@|\\?.*", "") + " (job " + job.name() + ")",
            true,
            () -> draft.target(labels, this::relabeler).stream().toList());
      }
    }
  }

  private void update(String origin, String subject, boolean shared, Finder finder) {
    List<Target> targets = find(origin, subject, finder);
    List<Target> before = targets.isEmpty() ? found.remove(origin) : found.put(origin, targets);
    targets.forEach(target -> origins.add(target.key()));
    for (Target target : before == null ? List.<Target>of() : before) {
      String key = target.key();
      if (origins.remove(key, 1) == 1 && withdraw(key)) {
        assignments.gone(key);
      }
    }
    for (Target target : targets) {
      if (!shared || roster.givesSelf(target)) {
        assign(target);
      } else if (withdraw(target.key())) {
        assignments.handedOver(target.key());
      }
    }
    while (!overLimit.isEmpty() && hasRoom()) {
      assign(overLimit.values().iterator().next());
    }
  }

  private List<Target> find(String origin, String subject, Finder finder) {
    RefusedTarget before = refused.remove(origin);
    try {
      return finder.find();
    } catch (RefusedTarget | RuntimeException e) {
      // Whatever one pod sets off must not fail the list that it came in.
      RefusedTarget refusal =
          e instanceof RefusedTarget known
              ? known
              : RefusedTarget.invalid(
                  "its settings cannot be read (" + e.getClass().getSimpleName() + ")");
      refused.put(origin, refusal);
      String why = String.valueOf(refusal.getMessage());
      if (before == null || !why.equals(before.getMessage())) {
        warn(subject, why);
      }
      return List.of();
    }
  }

  private void assign(Target target) {
    String key = target.key();
    if (assigned.contains(key) || hasRoom()) {
      overLimit.remove(key);
      assigned.add(key);
      assignments.scrape(target);
    } else if (overLimit.put(key, target) == null && overLimit.size() == 1) {
      warn(target.toString(), "this router has scrape.max_targets already");
    }
  }

  /** Returns whether it was being scraped. */
  private boolean withdraw(String key) {
    overLimit.remove(key);
    return assigned.remove(key);
  }

  private boolean hasRoom() {
    return assigned.size() < config.scrape().maxTargets();
  }

  private Relabeler relabeler(List<RelabelStep> steps) {
    return relabelers.computeIfAbsent(steps, Relabeler::new);
  }

  private static void warn(String subject, String why) {
    String text = Ascii.truncate(subject + ": " + why, MAX_SHOWN_CHARACTERS, "...");
    LOG.warn("Not scraping {}", CharMatcher.javaIsoControl().replaceFrom(text, ' '));
  }
}
