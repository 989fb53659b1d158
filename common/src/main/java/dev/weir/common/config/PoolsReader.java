package dev.weir.common.config;

import static dev.weir.common.yaml.Scalars.number;
import static java.lang.Double.POSITIVE_INFINITY;

import dev.weir.common.limits.Pool;
import dev.weir.common.limits.Pools;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.rules.Glob;
import dev.weir.common.rules.Match;
import dev.weir.common.yaml.Containers;
import dev.weir.common.yaml.Scalar;
import dev.weir.common.yaml.Scalars;
import dev.weir.common.yaml.Section;
import dev.weir.common.yaml.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads the {@code pools} section, and works out each pool's share. */
final class PoolsReader {
  private static final int MAX_POOLS = 1000;
  private static final double ROUNDING = 1e-9;

  private static final ValueType<List<Match>> MATCHES =
      Containers.oneOrMore(RuleReader.MATCH.map(PoolsReader::ofLabelsAlone));

  private static final Scalar<Threshold> THRESHOLD =
      new Scalar<>(Threshold::parse, Map.of("type", List.of("integer", "string")));

  private final double samplesPerSecond;
  private final double series;

  private PoolsReader(double samplesPerSecond, double series) {
    this.samplesPerSecond = samplesPerSecond;
    this.series = series;
  }

  static Pools read(Section section) {
    boolean enforce =
        section.get("enforce", Scalars.BOOLEAN, "false", "Sheds series. If false, only reports.");
    PoolsReader reader =
        new PoolsReader(
            section
                .optional("samples_per_second", number(0.001, 1e15), "What the cluster may write.")
                .orElse(POSITIVE_INFINITY),
            section
                .optional(
                    "series", Scalars.wholeNumber(1, 1L << 50), "How many series it may have.")
                .map(Long::doubleValue)
                .orElse(POSITIVE_INFINITY));
    Priorities common = Priorities.read(section, "in pools that name none");
    List<Entry> entries =
        section
            .optional(
                "shares",
                Containers.distinctList(Containers.section(reader::entry), "name", Entry::name),
                "The pools. An output belongs to the first that it fits, or else to default.")
            .orElse(List.of());
    if (!section.isGiven()) {
      return Pools.NONE;
    }
    reader.check(section, entries);
    return new Pools(
        enforce, reader.samplesPerSecond, reader.series, reader.pools(entries, common));
  }

  private void check(Section section, List<Entry> entries) {
    if (!section.has("samples_per_second") && !section.has("series")) {
      section.report(
          "samples_per_second",
          "is missing, and so is series, so there is nothing to share",
          "give what the store may take, such as samples_per_second: 100000");
    }
    double percent = entries.stream().flatMap(e -> e.percent().stream()).reduce(0.0, Double::sum);
    if (percent > 100 + ROUNDING) {
      section.report("shares", "the percentages come to more than 100", "lower some of them");
    }
    if (entries.size() > MAX_POOLS) {
      section.report("shares", "has more than " + MAX_POOLS + " pools", "join some of them");
    }
  }

  private Entry entry(Section section) {
    String name = section.required("name", Scalars.NON_EMPTY_TEXT, "Names it in reports.");
    Entry entry =
        new Entry(
            name == null ? "" : name,
            section.optional(
                "tenant", Scalars.TEXT.map(Glob::parse), "A glob for its tenants. Default: all."),
            section
                .optional("match", MATCHES, "Filters on an output's labels. One has to fit.")
                .orElse(List.of()),
            section.optional("percent", number(0, 100), "Its share of the capacity."),
            section.optional("samples_per_second", number(0, 1e15), "Its share, as a fixed rate."),
            Priorities.read(section, "in this pool"),
            section.section(
                "thresholds",
                this::thresholds,
                "The most series, even while there is room: a number, or a percentage of its share."));
    checkEntry(section, entry);
    return entry;
  }

  private static void checkChoice(Section section, Entry entry) {
    boolean chooses = section.has("match") || section.has("tenant");
    if (entry.isDefault() && chooses) {
      section.report(
          section.has("match") ? "match" : "tenant",
          "the default pool takes whatever no other does",
          "remove the key, or rename the pool");
    } else if (!entry.isDefault() && !chooses) {
      section.report("match", "is missing", "choose its outputs, such as match: \"team:search\"");
    }
  }

  private void checkEntry(Section section, Entry entry) {
    checkChoice(section, entry);
    if (section.has("percent") && section.has("samples_per_second")) {
      section.report("percent", "gives a share, and so does samples_per_second", "keep one");
    } else if (!entry.isDefault()
        && !section.has("percent")
        && !section.has("samples_per_second")) {
      section.report("percent", "is missing", "give percent or samples_per_second");
    }
    if (entry.rate().isPresent() && Double.isInfinite(samplesPerSecond)) {
      section.report(
          "samples_per_second", "is a share of no capacity", "set pools.samples_per_second too");
    }
  }

  private Thresholds thresholds(Section section) {
    return new Thresholds(
        threshold(section, "all", "For series of any priority."),
        threshold(section, "default_and_low", "For series of default and low priority together."),
        threshold(section, "low", "For series of low priority."));
  }

  private Threshold threshold(Section section, String key, String description) {
    Threshold threshold = section.optional(key, THRESHOLD, description).orElse(Threshold.NONE);
    if (threshold.percent() && Double.isInfinite(series)) {
      section.report(key, "is a percentage of no capacity", "set pools.series, or give a number");
    }
    return threshold;
  }

  private List<Pool> pools(List<Entry> entries, Priorities common) {
    double given = entries.stream().mapToDouble(this::share).sum();
    // Fixed rates may outgrow a capacity that was lowered; then all give way alike.
    double scale = 1 / Math.max(1, given);
    List<Pool> pools = new ArrayList<>();
    Entry rest = Entry.PLAIN_DEFAULT;
    for (Entry entry : entries) {
      if (entry.isDefault()) {
        rest = entry;
      } else {
        pools.add(pool(entry, share(entry) * scale, common));
      }
    }
    double others = pools.stream().mapToDouble(Pool::share).sum();
    pools.add(pool(rest, rest.hasShare() ? share(rest) * scale : Math.max(0, 1 - others), common));
    return List.copyOf(pools);
  }

  private double share(Entry entry) {
    return entry.percent().orElse(0.0) / 100 + entry.rate().orElse(0.0) / samplesPerSecond;
  }

  private Pool pool(Entry entry, double share, Priorities common) {
    Priorities own = entry.priorities();
    Priorities priorities = own.high().isEmpty() && own.low().isEmpty() ? common : own;
    Thresholds thresholds = entry.thresholds();
    return new Pool(
        entry.name(),
        entry.tenant(),
        entry.match(),
        share,
        priorities.high(),
        priorities.low(),
        new Pool.Thresholds(
            thresholds.all().of(share * series),
            thresholds.defaultAndLow().of(share * series),
            thresholds.low().of(share * series)));
  }

  private static Match ofLabelsAlone(Match match) {
    if (match.filtersKinds()) {
      throw new InvalidValueException(
          "pools see outputs, which have no type, source or temporality", "filter on labels only");
    }
    return match;
  }

  /** A pool as the file has it. */
  private record Entry(
      String name,
      Optional<Glob> tenant,
      List<Match> match,
      Optional<Double> percent,
      Optional<Double> rate,
      Priorities priorities,
      Thresholds thresholds) {
    static final Entry PLAIN_DEFAULT =
        new Entry(
            Pools.DEFAULT,
            Optional.empty(),
            List.of(),
            Optional.empty(),
            Optional.empty(),
            new Priorities(List.of(), List.of()),
            new Thresholds(Threshold.NONE, Threshold.NONE, Threshold.NONE));

    boolean isDefault() {
      return name.equals(Pools.DEFAULT);
    }

    boolean hasShare() {
      return percent.isPresent() || rate.isPresent();
    }
  }

  private record Priorities(List<Match> high, List<Match> low) {
    static Priorities read(Section section, String where) {
      return new Priorities(
          section
              .optional("high_priority", MATCHES, "The outputs to shed last, " + where + ".")
              .orElse(List.of()),
          section
              .optional("low_priority", MATCHES, "The outputs to shed first, " + where + ".")
              .orElse(List.of()));
    }
  }

  private record Thresholds(Threshold all, Threshold defaultAndLow, Threshold low) {}

  private record Threshold(double amount, boolean percent) {
    static final Threshold NONE = new Threshold(POSITIVE_INFINITY, false);

    static Threshold parse(String text) {
      if (!text.matches("\\d{1,15}|\\d{1,6}(\\.\\d{1,6})?%")) {
        throw new InvalidValueException(
            "\"" + text + "\" is no threshold", "use a number of series, or a percentage like 50%");
      }
      return new Threshold(Double.parseDouble(text.replace("%", "")), text.endsWith("%"));
    }

    double of(double seriesShare) {
      return percent ? seriesShare * amount / 100 : amount;
    }
  }
}
