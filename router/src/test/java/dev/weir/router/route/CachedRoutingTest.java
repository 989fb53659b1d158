package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.router.route.plan.Evaluator;
import dev.weir.router.route.plan.Output;
import dev.weir.router.route.plan.Planner;
import dev.weir.router.route.plan.RuleHistory;
import dev.weir.router.route.plan.Series;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** Holds the cached path to an evaluation of each series from all its labels. */
class CachedRoutingTest {
  private static final List<String> NAMES =
      List.of("a", "b", "c", "quantile", "le", "pod", "job", "__tmp");

  @Property(tries = 300, seed = "1", shrinking = ShrinkingMode.OFF)
  void cachesChangeNoOutput(@ForAll long seed) {
    Random random = new Random(seed);
    var rig = new RouteRig("");
    rig.ring = new Ring(List.of("a:1", "b:1", "c:1"));
    RuleHistory history = RuleHistory.start(Config.defaults(), rig.clock.millis());
    List<String> configs = new ArrayList<>();
    for (int reload = 0; reload < 3; reload++) {
      configs.add(validConfig(random));
      rig.clock.advance(random.nextInt(4) == 0 ? 700_000 : 1000);
      rig.reload(configs.get(reload));
      history = history.reload(rig.routing.config(), rig.clock.millis());
      rig.clock.advance(random.nextBoolean() ? 700_000 : 1000);
      history = history.at(rig.clock.millis());
      for (int request = 0; request < 3; request++) {
        List<String> expected = sendAnything(rig, history, random);
        // The markers that end what a reload took away have a test of their own.
        var numbers = rig.finish().samples().stream().filter(each -> !each.value().equals("stale"));
        assertThat(numbers.map(CachedRoutingTest::line))
            .as("after %s", configs)
            .containsExactlyInAnyOrderElementsOf(expected);
      }
    }
  }

  @Test
  void seriesAreRoutedRightWhileEveryCacheOverflows() {
    var rig = new RouteRig("rules: [{match: 'id:*7', by: [id], metric_name: sevens}]");
    int count = 70_000;
    String[] series =
        IntStream.range(0, count)
            .mapToObj(i -> "<job=j>m%d{id=%d,k%d=v}".formatted(i / 2, i, i))
            .toArray(String[]::new);

    assertThat(rig.send(series).outputs())
        .isEqualTo(
            IntStream.range(0, count)
                .mapToObj(
                    i ->
                        i % 10 == 7
                            ? "sevens{id=" + i + "}"
                            : "m%d{id=%d,job=j,k%d=v}".formatted(i / 2, i, i))
                .toList());
  }

  /** Feeds one request, and returns what it should come to. Each sample has a value of its own. */
  private static List<String> sendAnything(RouteRig rig, RuleHistory history, Random random) {
    Planner planner = new Planner(history);
    List<String> expected = new ArrayList<>();
    rig.tenant = pick(random, "", "red");
    rig.begin();
    List<String> sender = List.of();
    String name = "";
    for (int value = 0; value < 60; value++) {
      if (value % 10 == 5) {
        sender = labels(random, 2);
        rig.sender(String.join(",", sender));
      }
      if (value % 5 == 0) {
        rig.type = random.nextBoolean() ? SampleType.CUMULATIVE_COUNTER : SampleType.GAUGE;
        name = pick(random, "x", "y", "x_bucket");
        rig.metric(name);
      }
      List<String> point = labels(random, 8);
      rig.point(String.join(",", point));
      rig.ingest.number(value);
      expected.addAll(outputs(planner, history, spell(rig, name, sender, point), value));
    }
    return expected;
  }

  private static List<String> outputs(
      Planner planner, RuleHistory history, Series series, int value) {
    Evaluator answer = planner.evaluate(series);
    Set<String> taken = new HashSet<>();
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < answer.outputCount(); i++) {
      Output output = answer.output(i);
      String name = output.labels.get(Labels.NAME);
      if (name != null && name.matches("[a-z][\\w:]*") && taken.add(output.labels.toString())) {
        long since = history.sinceMillis(planner.ageOf(output));
        lines.add(
            value
                + " "
                + Written.plain(output.labels)
                + " "
                + output.treatment().recipe.since(since));
      }
    }
    return lines;
  }

  private static String line(Written.Sample sample) {
    return sample.value() + " " + sample.output() + " " + sample.recipe();
  }

  private static Series spell(RouteRig rig, String name, List<String> sender, List<String> point) {
    Series series = new Series();
    List<String> promoted = rig.routing.config().otlp().promoteResourceAttributes();
    Predicate<String> hidden =
        label ->
            label.startsWith("~") && !promoted.contains(label.substring(1, label.indexOf('=')));
    // From the weakest to the strongest.
    Stream.of(
            Stream.concat(sender.stream(), point.stream()).filter(hidden),
            Stream.concat(sender.stream(), point.stream()).filter(hidden.negate()),
            sender.stream().filter(label -> label.startsWith("job=")))
        .flatMap(labels -> labels)
        .forEach(
            label -> {
              String[] parts = label.replace("~", "").split("=");
              series.labels.put(parts[0], parts[1]);
              series.hidden.put(parts[0], hidden.test(label) ? parts[1] : "");
            });
    series.labels.put(Labels.NAME, name);
    series.tenant = rig.tenant.getBytes(UTF_8);
    series.type = rig.type;
    return series;
  }

  private static List<String> labels(Random random, int hiddenOneIn) {
    List<String> names = new ArrayList<>(NAMES);
    Collections.shuffle(names, random);
    return names.subList(0, random.nextInt(4)).stream()
        .map(
            name ->
                (random.nextInt(hiddenOneIn) == 0 ? "~" : "") + name + "=" + pick(random, "u", "v"))
        .toList();
  }

  private static String validConfig(Random random) {
    while (true) {
      String config =
          "rules: "
              + some(random, 4, () -> rule(random))
              + "\nrelabel_configs: "
              + some(random, random.nextInt(3), () -> step(random))
              + "\noutput_relabel_configs: "
              + some(random, random.nextInt(2), () -> step(random))
              + "\nderived_labels: "
              + some(
                  random,
                  random.nextInt(2),
                  () -> fill(random, "{label: N, from: [{match: 'N:u', source_label: N}]}"))
              + fill(
                  random,
                  pick(
                      random,
                      "",
                      "\ndrop_labels: [N]",
                      "\nexternal_labels: {N: e}",
                      "\notlp: {promote_resource_attributes: [N]}"));
      try {
        ConfigLoader.parse(config);
        return config;
      } catch (ConfigException refused) {
        assertThat(refused).hasMessageContaining("Fix");
      }
    }
  }

  private static String rule(Random random) {
    String match =
        pick(
            random,
            "match: 'N:u'",
            "match: '__name__:x* N:!u'",
            "match: '!N:*'",
            "match: '__name__:y'",
            "tenant: red");
    String what =
        pick(
            random,
            "by: [N]",
            "by: [N, N], expansive_match: true",
            "without: [N]",
            "by: [N], metric_name: z",
            "aggregate: [sum, max]",
            "action: drop",
            "action: pass",
            "action: raw",
            "by: [], preview: true");
    return fill(random, "{" + match + ", " + what + "}");
  }

  private static String step(Random random) {
    return fill(
        random,
        pick(
            random,
            "{source_labels: [N], target_label: N}",
            "{source_labels: [N], regex: u, target_label: __name__, replacement: y}",
            "{source_labels: [N, N], regex: 'u;v', action: drop}",
            "{source_labels: [N], target_label: N, action: dropequal}",
            "{source_labels: [N], target_label: N, action: uppercase}",
            "{source_labels: [N], regex: '(u)', target_label: 'k_$1'}",
            "{regex: N, action: labeldrop}",
            "{regex: '__name__|N|N|N', action: labelkeep}",
            "{regex: N, replacement: N, action: labelmap}"));
  }

  private static String some(Random random, int atMost, Supplier<String> entry) {
    return Stream.generate(entry).limit(random.nextInt(atMost + 1)).toList().toString();
  }

  /** Puts some label's name in place of each N. */
  private static String fill(Random random, String template) {
    return template
        .chars()
        .mapToObj(
            next ->
                next == 'N' ? NAMES.get(random.nextInt(NAMES.size())) : Character.toString(next))
        .collect(Collectors.joining());
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
