package dev.weir.router.discovery.internal;

import com.google.common.base.Suppliers;
import com.google.common.base.Throwables;
import com.google.common.net.HostAndPort;
import com.google.common.net.InetAddresses;
import dev.weir.common.config.DnsDiscovery;
import dev.weir.common.config.ScrapeJob.Group;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.AAAARecord;
import org.xbill.DNS.ARecord;
import org.xbill.DNS.ExtendedResolver;
import org.xbill.DNS.MXRecord;
import org.xbill.DNS.NSRecord;
import org.xbill.DNS.Name;
import org.xbill.DNS.Record;
import org.xbill.DNS.ResolverConfig;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.TextParseException;
import org.xbill.DNS.Type;
import org.xbill.DNS.lookup.LookupResult;
import org.xbill.DNS.lookup.LookupSession;
import org.xbill.DNS.lookup.NoSuchDomainException;
import org.xbill.DNS.lookup.NoSuchRRSetException;

/**
 * Follows DNS names without waiting for them. A name that has no records gives no targets; one
 * whose lookup fails keeps those that it last gave.
 */
final class DnsTargets {
  private static final String META = "__meta_dns_";
  private static final long PATIENCE_SECONDS = 60;

  private record Question(String name, DnsDiscovery.Type type, int port) {}

  private static final class Lookup {
    @Nullable CompletableFuture<LookupResult> pending;
    boolean asked;
    long askedMillis;
    List<Group> groups = List.of();
    String problem = "";
  }

  private final Supplier<LookupSession> resolver;
  private final Problems problems;
  private Map<Question, Lookup> lastRound = Map.of();
  private Map<Question, Lookup> thisRound = new HashMap<>();

  /** The resolver is made only if a job needs it. */
  DnsTargets(Supplier<LookupSession> resolver, Problems problems) {
    this.resolver = Suppliers.memoize(resolver::get);
    this.problems = problems;
  }

  /** With the servers and search domains of {@code /etc/resolv.conf}, and no cache. */
  static LookupSession systemResolver() {
    ResolverConfig system = ResolverConfig.getCurrentConfig();
    return LookupSession.builder()
        .resolver(new ExtendedResolver())
        .searchPath(system.searchPath())
        .ndots(system.ndots())
        .build();
  }

  void addGroups(DnsDiscovery entry, long nowMillis, List<Group> groups) {
    for (String name : entry.names()) {
      Question question = new Question(name, entry.type(), entry.port());
      Lookup lookup =
          thisRound.computeIfAbsent(question, key -> lastRound.getOrDefault(key, new Lookup()));
      if (lookup.pending != null && lookup.pending.isDone()) {
        takeAnswer(question, lookup, lookup.pending);
        lookup.pending = null;
      }
      boolean due =
          !lookup.asked
              || Math.abs(nowMillis - lookup.askedMillis) >= entry.refreshInterval().toMillis();
      if (lookup.pending == null && due) {
        lookup.asked = true;
        lookup.askedMillis = nowMillis;
        lookup.pending = ask(question);
      }
      groups.addAll(lookup.groups);
      if (!lookup.problem.isEmpty()) {
        problems.add("the " + question.type() + " records of " + name + ": " + lookup.problem);
      }
    }
  }

  void endRound() {
    lastRound = thisRound;
    thisRound = new HashMap<>();
  }

  private CompletableFuture<LookupResult> ask(Question question) {
    try {
      return resolver
          .get()
          .lookupAsync(Name.fromString(question.name()), Type.value(question.type().name()))
          .toCompletableFuture()
          .orTimeout(PATIENCE_SECONDS, TimeUnit.SECONDS);
    } catch (TextParseException | RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private static void takeAnswer(
      Question question, Lookup lookup, CompletableFuture<LookupResult> answer) {
    lookup.problem = "";
    try {
      List<Group> groups = new ArrayList<>();
      answer
          .join()
          .getRecords()
          .forEach(record -> groupOf(question, record).ifPresent(groups::add));
      // Servers shuffle their answers.
      groups.sort(Comparator.comparing(group -> group.targets().get(0)));
      lookup.groups = groups;
    } catch (CompletionException e) {
      Throwable cause = Throwables.getRootCause(e);
      if (cause instanceof NoSuchDomainException || cause instanceof NoSuchRRSetException) {
        lookup.groups = List.of();
        lookup.problem = "there are none";
      } else {
        lookup.problem = "the lookup failed (" + cause.getClass().getSimpleName() + ")";
      }
    }
  }

  private static Optional<Group> groupOf(Question question, Record record) {
    Map<String, String> labels = new HashMap<>(Map.of(META + "name", question.name()));
    int port = question.port();
    String host;
    if (record instanceof SRVRecord service) {
      port = service.getPort();
      host = service.getTarget().toString();
      labels.put(META + "srv_record_target", host);
      labels.put(META + "srv_record_port", Integer.toString(port));
    } else if (record instanceof MXRecord mail) {
      host = mail.getTarget().toString();
      labels.put(META + "mx_record_target", host);
    } else if (record instanceof NSRecord server) {
      host = server.getTarget().toString();
      labels.put(META + "ns_record_target", host);
    } else if (record instanceof ARecord address) {
      host = InetAddresses.toAddrString(address.getAddress());
    } else if (record instanceof AAAARecord address) {
      host = InetAddresses.toAddrString(address.getAddress());
    } else {
      return Optional.empty();
    }
    // A target of "." says that there is no such service.
    String bare = host.replaceFirst("\\.$", "");
    return bare.isEmpty()
        ? Optional.empty()
        : Optional.of(new Group(List.of(HostAndPort.fromParts(bare, port).toString()), labels));
  }
}
