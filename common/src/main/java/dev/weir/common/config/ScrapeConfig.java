package dev.weir.common.config;

import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import dev.weir.common.yaml.ValueType;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The {@code scrape} section. */
public record ScrapeConfig(
    ScrapeOptions defaults, List<ScrapeJob> jobs, Pods pods, Sharing sharing, int maxTargets) {
  private static final String EVERYWHERE = "*";
  static final Scalar<String> NAMESPACE =
      Scalars.text(name -> name.equals(EVERYWHERE) ? name : KubernetesConfig.NAME.parse(name));

  /** The scraping of pods by their annotations. */
  public record Pods(boolean enabled, String annotationPrefix, List<Grant> grants) {
    private static Pods read(Section section) {
      return new Pods(
          section.get("enabled", Scalars.BOOLEAN, "false", "Scrapes the pods that ask for it."),
          section.get(
              "annotation_prefix",
              Scalars.NON_EMPTY_TEXT.map(text -> text.contains("/") ? text : text + "/"),
              "prometheus.io/",
              "What their annotations begin with."),
          section.list(
              "grants", Containers.section(Grant::read), "What of Weir's an annotation may name."));
    }
  }

  /** What the annotations of some namespaces' pods may name. */
  public record Grant(
      List<String> namespaces, List<Path> files, List<String> variables, List<Address> proxies) {
    public boolean appliesIn(String namespace) {
      return includes(namespaces, namespace);
    }

    private static @Nullable Grant read(Section section) {
      List<String> namespaces =
          section.required("namespaces", Containers.list(NAMESPACE), "Whose pods; * is all.");
      List<Path> files = section.list("files", Scalars.PATH, "Files, by their exact paths.");
      List<String> variables =
          section.list("variables", Scalars.NON_EMPTY_TEXT, "Environment variables.");
      List<Address> proxies = section.list("proxies", ScrapeAccess.PROXY, "Proxies' URLs.");
      return namespaces == null ? null : new Grant(namespaces, files, variables, proxies);
    }
  }

  /**
   * The routers that divide the targets among them.
   *
   * @param self empty for the host's name
   * @param pods present where the routers are the ready pods of this scope, and not listed
   */
  public record Sharing(
      Optional<String> self, List<String> routers, Optional<PodsConfig.Scope> pods) {
    private static Sharing read(Section section) {
      Optional<String> self =
          section.optional(
              "self", Scalars.NON_EMPTY_TEXT, "This router's name. Default: $HOSTNAME.");
      List<String> routers =
          section.list("routers", Scalars.NON_EMPTY_TEXT, "Every router's name.");
      Optional<String> selector =
          section.optional("selector", Scalars.NON_EMPTY_TEXT, "Or the labels of their pods.");
      Optional<String> namespace =
          section.optional("namespace", KubernetesConfig.NAME, "The namespace of those pods.");
      KubernetesConfig.requireFor(section, "namespace", List.of("selector"));
      KubernetesConfig.requireFor(section, "selector", List.of("namespace"));
      if (section.has("routers") && section.has("selector")) {
        section.report("routers", "names the routers, and so does selector", "keep one of the two");
      }
      return new Sharing(
          self,
          routers,
          namespace.map(name -> new PodsConfig.Scope(Optional.empty(), List.of(name), selector)));
    }
  }

  static boolean includes(List<String> namespaces, String namespace) {
    return namespaces.contains(namespace) || namespaces.contains(EVERYWHERE);
  }

  /** Reads {@code scrape}, and the jobs that are pasted beside it under Prometheus's name. */
  static ScrapeConfig readWithPasted(Section top) {
    ScrapeConfig own =
        top.section("scrape", ScrapeConfig::read, "The targets that routers scrape.");
    ValueType<List<ScrapeJob>> jobs = jobs(own.defaults);
    ValueType<List<ScrapeJob>> describedOnce =
        new ValueType<>() {
          @Override
          public @Nullable List<ScrapeJob> read(Value value) {
            return jobs.read(value);
          }

          @Override
          public Map<String, Object> schema() {
            return Map.of("type", List.of("array", "null"));
          }
        };
    List<ScrapeJob> all = new ArrayList<>(own.jobs);
    for (ScrapeJob job :
        top.optional(
                "scrape_configs", describedOnce, "More of scrape.jobs, as Prometheus names them.")
            .orElse(List.of())) {
      if (own.jobs.stream().anyMatch(other -> other.name().equals(job.name()))) {
        top.report(
            "scrape_configs",
            "has the job \"" + job.name() + "\", and so has scrape.jobs",
            "rename one of the two");
      }
      all.add(job);
    }
    PrometheusKeys.checkTop(top);
    return new ScrapeConfig(own.defaults, List.copyOf(all), own.pods, own.sharing, own.maxTargets);
  }

  private static ValueType<List<ScrapeJob>> jobs(ScrapeOptions defaults) {
    return Containers.distinctList(
        Containers.section(job -> ScrapeJob.read(job, defaults)), "job_name", ScrapeJob::name);
  }

  static ScrapeConfig read(Section section) {
    ScrapeOptions defaults =
        section.section("defaults", ScrapeOptions::read, "For what no job or annotation sets.");
    return new ScrapeConfig(
        defaults,
        section
            .optional("jobs", jobs(defaults), "Targets, and settings for the pods that name a job.")
            .orElse(List.of()),
        section.section("pods", Pods::read, "Finds targets by pods' annotations."),
        section.section("sharing", Sharing::read, "Gives each target to one of several routers."),
        section.get(
            "max_targets", Scalars.integer(1, 1_000_000), "10000", "The most for one router."));
  }
}
