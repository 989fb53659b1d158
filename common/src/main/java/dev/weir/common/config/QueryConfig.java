package dev.weir.common.config;

import dev.weir.common.relabel.DerivedLabel;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.Value;
import java.net.URI;
import java.util.List;
import java.util.Optional;

/**
 * The {@code query} section, which the gateway follows.
 *
 * @param store empty where there is no gateway
 * @param recordedQueries the most distinct queries that a gateway remembers
 */
public record QueryConfig(
    Optional<StoreAccess> store,
    List<DerivedMetric> derivedMetrics,
    List<DerivedLabel> derivedLabels,
    OnRemoved onRemoved,
    int recordedQueries,
    QueryLimits limits) {

  /** What a file without the section gives. */
  static final QueryConfig NONE =
      new QueryConfig(
          Optional.empty(), List.of(), List.of(), OnRemoved.WARN, 10_000, QueryLimits.USUAL);

  /** What becomes of a query that asks for what a rule removed. */
  public enum OnRemoved {
    WARN,
    ERROR,
    IGNORE
  }

  static QueryConfig read(Section section) {
    Optional<URI> url =
        section.optional(
            "url", HttpValues.URL, "The store's Prometheus API, up to and without /api/v1.");
    if (url.filter(given -> given.getPath().matches(".*/api/v1(/.*)?")).isPresent()) {
      section.report("url", "goes on past the API's root", "remove /api/v1 and what follows it");
    }
    return new QueryConfig(
        Optional.ofNullable(StoreAccess.read(section, url.orElse(null))),
        section
            .optional(
                "derived_metrics",
                Containers.distinctList(
                    Containers.section(DerivedMetric::read), "name", DerivedMetric::name),
                "Names that stand for queries.")
            .orElse(List.of()),
        section
            .optional(
                "derived_labels",
                Containers.list(DerivedLabelReader.LABEL, QueryConfig::checkLabels),
                "Labels worked out from others, when reading.")
            .orElse(List.of()),
        section.get(
            "on_removed",
            Scalars.choice(OnRemoved.class),
            "warn",
            "What becomes of a query that asks for what a rule removed."),
        section.get(
            "recorded_queries",
            Scalars.integer(0, 1_000_000),
            "10000",
            "The most distinct queries that a gateway remembers; 0 records none."),
        section.section("limits", QueryLimits::read, "Bounds on queries."));
  }

  private static void checkLabels(List<DerivedLabel> labels, List<Value> places) {
    for (int i = 0; i < labels.size(); i++) {
      if (labels.get(i).from().stream().anyMatch(from -> from.match().filtersKinds())) {
        places
            .get(i)
            .report(
                "matches on a type, source or temporality, which a store does not keep",
                "match on labels only");
      }
    }
  }
}
