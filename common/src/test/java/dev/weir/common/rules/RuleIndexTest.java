package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.Allocation;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.frame.SampleType;
import dev.weir.common.labels.Labels;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RuleIndexTest {
  private static final byte[] NO_TENANT = new byte[0];
  private static final List<String> LABELS = List.of("__name__", "a", "b", "c", "d", "e");
  private static final List<String> PARTS =
      List.of("x", "y", "xy", "*", "*", "?", "[xy]", "{x,xy}", "{y*,}");

  @Property(tries = 150, seed = "3")
  void findsWhatAPlainScanFinds(@ForAll long seed) {
    Random random = new Random(seed);
    List<Rule> rules = rules(random.nextInt(60), n -> randomRule(random));
    RuleMatcher matcher = new RuleIndex(rules).newMatcher();

    for (int i = 0; i < 100; i++) {
      Labels labels = new Labels();
      LABELS.forEach(label -> labels.put(label, randomValue(random)));
      String tenant = randomValue(random);
      SampleType type = random.nextBoolean() ? SampleType.GAUGE : SampleType.DELTA_COUNTER;
      long now = 999 + random.nextInt(2);
      List<Rule> expected =
          rules.stream().filter(rule -> applies(rule, labels, tenant, type, now)).toList();

      int count = matcher.match(labels, tenant.getBytes(UTF_8), Source.OTLP, type, now);
      assertThat(IntStream.range(0, count).mapToObj(matcher::rule).toList()).isEqualTo(expected);
      count = matcher.matchMetric(labels, tenant.getBytes(UTF_8), Source.OTLP, type, now);
      assertThat(IntStream.range(0, count).mapToObj(matcher::rule).toList().containsAll(expected))
          .isTrue();
    }
  }

  /** N is a rule's number, and Q and R its quotient and remainder by 32. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "match: '__name__:http_N_total'",
        "match: '__name__:http_N_*'",
        "match: '__name__:*_N_total'",
        "match: '__name__:*_N_*'",
        "match: '__name__:http_* service:{svcN,otherN}'",
        "match: 'labelN:x'",
        "match: 'labelN:!y'",
        "match: 'zone:zQ shard:sR'",
        "tenant: tN"
      })
  void triesFewOfAThousandRulesAndAllocatesNothing(String shape) {
    List<Rule> rules =
        rules(
            1_000,
            n -> shape.replace("N", "" + n).replace("Q", "" + n / 32).replace("R", "" + n % 32));
    RuleMatcher matcher = new RuleIndex(rules).newMatcher();
    Labels labels =
        Labels.of(
            "__name__",
            "http_70_total",
            "service",
            "svc70",
            "label70",
            "x",
            "zone",
            "z2",
            "shard",
            "s6");
    byte[] tenant = "t70".getBytes(UTF_8);

    assertThat(matcher.match(labels, tenant, Source.OTLP, SampleType.GAUGE, 0)).isEqualTo(1);
    assertThat(matcher.position(0)).isEqualTo(70);
    assertThat(matcher.tried()).isLessThanOrEqualTo(2);
    assertThat(
            Allocation.bytesPerCall(
                () -> matcher.match(labels, tenant, Source.OTLP, SampleType.GAUGE, 0)))
        .isZero();
  }

  @Test
  void knowsWhenTheNextRuleEnds() {
    RuleIndex index = new RuleIndex(rules(2, n -> "until: " + Instant.ofEpochSecond(n + 1)));

    assertThat(index.nextExpiryMillis(999)).isEqualTo(1_000);
    assertThat(index.nextExpiryMillis(1_000)).isEqualTo(2_000);
    assertThat(index.nextExpiryMillis(2_000)).isEqualTo(Long.MAX_VALUE);
    assertThat(
            index.newMatcher().match(new Labels(), NO_TENANT, Source.OTLP, SampleType.GAUGE, 1_000))
        .isEqualTo(1);
  }

  private static boolean applies(
      Rule rule, Labels labels, String tenant, SampleType type, long now) {
    return rule.match().matches(labels, Source.OTLP, type)
        && rule.tenant().map(glob -> !tenant.isEmpty() && glob.matches(tenant)).orElse(true)
        && rule.until().map(end -> now < end.toEpochMilli()).orElse(true)
        && (rule.expansiveMatch()
            || labels.toMap().keySet().containsAll(rule.by().orElse(List.of())));
  }

  private static List<Rule> rules(int count, IntFunction<String> keys) {
    String entries =
        IntStream.range(0, count)
            .mapToObj(n -> "\n- {metric_name: out" + n + ", " + keys.apply(n) + "}")
            .collect(Collectors.joining());
    return ConfigLoader.parse("rules:" + entries).rules();
  }

  private static String randomRule(Random random) {
    StringBuilder keys = new StringBuilder("match: '");
    for (int i = random.nextInt(3); i >= 0; i--) {
      keys.append(random.nextInt(8) == 0 ? "!" : "").append(pick(random, LABELS));
      keys.append(':').append(randomGlob(random)).append(' ');
    }
    keys.append(random.nextInt(5) == 0 ? "__metric_type__:gauge'" : "'");
    keys.append(random.nextInt(5) == 0 ? ", tenant: '" + randomGlob(random) + "'" : "");
    keys.append(
        random.nextInt(5) == 0 ? ", by: [a], expansive_match: " + random.nextBoolean() : "");
    return keys.append(random.nextInt(9) == 0 ? ", until: 1970-01-01T00:00:01Z" : "").toString();
  }

  private static String randomGlob(Random random) {
    StringBuilder glob = new StringBuilder(random.nextInt(6) == 0 ? "!" : "");
    for (int i = random.nextInt(3); i >= 0; i--) {
      glob.append(pick(random, PARTS));
    }
    return glob.toString();
  }

  private static String randomValue(Random random) {
    return random
        .ints(random.nextInt(5), 0, 2)
        .mapToObj(bit -> bit == 0 ? "x" : "y")
        .collect(Collectors.joining());
  }

  private static String pick(Random random, List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
