package dev.weir.query.internal.gateway.eval;

import java.util.Random;

/**
 * Writes queries from a small grammar. Steps that turn a rounding error into another answer, such
 * as {@code floor} and {@code topk}, are applied to stored values only.
 */
final class RandomQueries {
  private final Random random;
  private final boolean prometheus3;

  RandomQueries(Random random, boolean prometheus3) {
    this.random = random;
    this.prometheus3 = prometheus3;
  }

  String query() {
    return random.nextInt(12) == 0 ? scalar(2) : vector(1 + random.nextInt(3));
  }

  private String vector(int depth) {
    if (depth == 0) {
      return random.nextInt(3) == 0 ? exact() : selector() + modifier();
    }
    String inner = vector(depth - 1);
    return switch (random.nextInt(13)) {
      case 0, 1 ->
          "%s %s (%s)"
              .formatted(pick("sum avg min max count group stddev stdvar"), grouping(), inner);
      case 2 -> "quantile %s (%s, %s)".formatted(grouping(), pick("0.25 0.5 0.9"), inner);
      case 3 -> "(%s %s %s)".formatted(inner, operator(), scalar(depth - 1));
      case 4 -> "(%s %s %s)".formatted(scalar(depth - 1), operator(), inner);
      case 5 ->
          "(%s %s %s %s)"
              .formatted(
                  inner,
                  operator(),
                  matching(),
                  pick("free sum@by(job)(free) max@without(host)(free)"));
      case 6 ->
          "(%s %s %s %s)"
              .formatted(
                  inner,
                  pick("and or unless"),
                  pick("@ on(job) ignoring(host) on()"),
                  vector(depth - 1));
      case 7 ->
          pick("abs(%s) -(%s) atan(%s) tanh(%s) deg(%s) sort(%s) timestamp(-%s) absent(-%s) clamp(%s,-2,5) clamp_min(%s,1)")
              .formatted(inner);
      case 8 ->
          pick("label_replace(%s,'zone','z$1','host','(a|b)') label_replace(%s,'job','','job','api') label_join(%s,'at','/','job','host')")
              .formatted(inner);
      case 9 -> "%s((%s)[3m:%s]%s)".formatted(overTime(), inner, pick("30s 1m @"), modifier());
      case 10 -> "%s(%s[%s]%s)".formatted(overTime(), selector(), pick("50s 2m 5m"), modifier());
      case 11 ->
          "histogram_quantile(%s, %s)"
              .formatted(
                  pick("0.1 0.5 0.99"),
                  pick("wait_bucket sum@by(le)(wait_bucket) wait_bucket{le!='+Inf'}"));
      default ->
          "(%s / on(job) group_right () %s)".formatted("sum by (job) (" + selector() + ")", inner);
    };
  }

  private String exact() {
    String extrapolating = prometheus3 ? " rate(hits[2m]) increase(hits[3m])" : "";
    return pick("floor(%s) ceil(%s) round(%s) round(%s,0.5) sgn(%s) sqrt(%s) ln(%s) log2(%s) exp(%s/9) (%s%%3) (%s^2) topk(2,%s) bottomk@by(job)(1,%s)"
            + " count_values('n',round(%s/9)) minute(abs(%s)*1e3) day_of_week(abs(%s)*1e6) changes(%s[2m]) resets(%s[4m])"
            + " irate(hits[90s]) delta(%s[2m]) idelta(%s[1m]) deriv(%s[3m]) predict_linear(%s[3m],60) quantile_over_time(0.3,%s[2m])"
            + extrapolating)
        .formatted(selector());
  }

  private String scalar(int depth) {
    return switch (depth == 0 ? 0 : random.nextInt(4)) {
      case 0, 1 -> pick("2.25 -3.5 0.75 (time()/1e9)");
      case 2 -> "scalar(%s)".formatted(vector(depth - 1));
      default -> "(%s %s -%s)".formatted(scalar(depth - 1), pick("+ * >@bool"), scalar(0));
    };
  }

  private String selector() {
    return pick("load load hits") + pick("@ @ {job='api'} {host=~'a|b'} {job='db',host='c'}");
  }

  private String modifier() {
    return pick("_ _ _ _offset_1m _offset_-30s _@_end() _@_1760000700.5", "_");
  }

  private String operator() {
    return pick("+ - * / > <= != <@bool >=@bool");
  }

  private String matching() {
    return pick("@ on(job,host) ignoring(host) on(job)@group_left ignoring(host)@group_left(host)");
  }

  private String grouping() {
    return pick("@ by(job) by(host,job) without(host) by(__name__)");
  }

  private String overTime() {
    return pick("sum avg min max count last present stddev") + "_over_time";
  }

  /** One of the words, in which "@" stands for a space. */
  private String pick(String words) {
    return pick(words, "@");
  }

  private String pick(String words, String space) {
    String[] choices = words.split(" ");
    return choices[random.nextInt(choices.length)].replace(space, " ");
  }
}
