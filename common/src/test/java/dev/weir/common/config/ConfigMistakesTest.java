package dev.weir.common.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.weir.common.mistake.ConfigProblem;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigMistakesTest {
  @Test
  void everyMistakeIsReportedWithFileLineKeyAndFix() {
    String text =
        """
        intervall: 10s
        stale_after: 0s
        rules:
          - name: a
            mtach: "__name__:x"
            action: dorp
        stale_after: 1m
        """;

    assertThatThrownBy(() -> ConfigLoader.parse(text))
        .hasMessage(
            """
            weir.yaml:1: intervall: is not a known key. Fix: did you mean "interval"?
            weir.yaml:2: stale_after: "0s" is not above zero. Fix: use a duration of 1s or more, such as 10s.
            weir.yaml:5: rules[0].mtach: is not a known key. Fix: did you mean "match"?
            weir.yaml:6: rules[0].action: "dorp" is not known. Fix: did you mean "drop"?
            weir.yaml:7: stale_after: is already set on line 2. Fix: keep one of the two.""");
  }

  /** In these tables, {@code ~} is a line break and {@code ^} a tab. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          limits:~^max_labels: 3                        | :2: YAML allows no tab
          interval: 5s~data_dir: "a~                    | :2: not valid YAML
          interval: 5s~data_dir:x~stale_after: 1m       | :2: not valid YAML
          aggregators: [${A}]                           | ${...} in quotes
          interval: ${UNSET}                            | UNSET, which is not set
          interval: ${UNSET                             | closing brace
          interval: ${env:X}                            | write ${NAME}
          interval: 5s~---~interval: 6s                 | :3: a second document
          - a                                           | the file is a list
          max_labels: 3                                 | indent it under "limits:"
          limits.max_labels: 3                          | indent it under "limits:"
          metric_relabel_configs: []                    | did you mean "relabel_configs"
          dropLabels: []                                | did you mean "drop_labels"
          limits: {max_labels:3}                        | space after the colon
          limits: &a {<<: *a}                           | cannot merge
          interval: 10                                  | has no unit
          limits:~\u00a0 max_labels: 3                   | :2: has a no-break space
          interval: 1.5m                                | is not a duration
          interval: 500ms                               | is too short
          interval: 99999999999999999999d               | is too long
          interval: [1s]                                | takes a single value
          gauge_hold: 6m                                | longer than stale_after
          forget_after: 1m                              | shorter than stale_after
          drop_labels: pod                              | takes a list
          drop_labels: [k8s.pod.name]                   | k8s_pod_name
          drop_labels: [__name__]                       | the metric's name
          limits: {max_labels: many}                    | not a whole number
          limits: {max_request_bytes: 4GiB}             | from 1KiB to 1GiB
          otlp: {target_info: maybe}                    | true or false
          listen: {http: 4318}                          | has no host
          listen: {http: localhost}                     | has no port
          listen: {http: "a:70000"}                     | up to 65535
          listen: {http: "300.1.1.1:80"}                | no valid host
          listen: {http: "http://a:80"}                 | leave out the scheme
          listen: {http: ":80", admin: "127.0.0.1:80"}  | same port as http
          aggregators: ["a:1", "b:1", "A:1"]            | aggregators[2]: has the same address as aggregators[0]
          aggregators: ["a:0"]                          | has port 0
          remote_write: [{name: a}]                     | remote_write[0].url: is missing
          remote_write: [{ulr: "http://a"}]             | did you mean "url"
          remote_write: [{url: "mimir:8080/push"}]      | start with http://
          remote_write: [{url: "http://a"}, {url: "http://a"}]  | same name or URL
          remote_write: [{url: "http://a", name: ../x}]         | cannot name a directory
          remote_write: [{url: "http://a", headers: {Host: b}}] | sets itself
          relabel_configs: [{action: hashmod, source_labels: [a], target_label: b}] | modulus: is missing
          relabel_configs: [{action: labeldrop, regex: a, source_labels: [a]}]      | does nothing
          relabel_configs: [{target_label: a, regex: "(?=x)"}]                      | RE2
          relabel_configs: [{target_label: a, replacement: $1_x}]                   | ${1}_x
          relabel_configs: [{target_label: a.b}]                                    | does not give a label name
          derived_labels: [{label: a, from: [{value: x, source_label: y}]}]         | exactly one
          derived_labels: [{label: a, from: []}]                                    | is empty
          """)
  void mistakeIsNamedOnce(String text, String expected) {
    assertThat(problemsIn(text)).singleElement().asString().contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          match: http_*                                     | __name__:http_*
          match: 'up{job="a"}'                              | PromQL
          match: "service: cart"                            | with no space
          match: "a:1,b:2"                                  | separate filters by spaces
          match: "a:{1,2"                                   | never closed
          match: "a:[z-a]"                                  | backwards
          match: "__name__:http.server.*"                   | http_server_*
          match: "service.name:a"                           | service_name
          match: "__nmae__:a"                               | did you mean "__name__"
          match: "__metric_type__:guage"                    | did you mean "gauge"
          match: "__metric_type__:gauge __temporality__:delta" | no series can fit
          match: ""                                         | has no filter
          group_by: [a]                                     | did you mean "by"
          metric_type: gauge                                | did you mean "type"
          tenant: !test                                     | in quotes
          action: drop                                      | everything would be dropped
          action: pass~by: [a]                              | does nothing when the action is pass
          by: [a]~without: [b]                              | cannot go with by
          expansive_match: true                             | does nothing without by
          aggregate: avg                                    | did you mean "mean"
          aggregate: [p250]                                 | not an aggregation
          aggregate: [max, max]                             | same value
          aggregate: p95~type: counter                      | use one of sum, count, rate
          aggregate: rate~match: "__metric_type__:gauge"    | makes no sense for the type gauge
          type: gauge~match: "__metric_type__:summary"      | plain numbers
          type: counter~gauge_value: max                    | does nothing for the type
          type: gauge~first_sample: count                   | does nothing for the type
          metric_name: {{ .MetricName }}:a                  | in quotes
          metric_name: "{{ .Name }}"                        | unknown placeholder
          metric_name: a-b                                  | does not give a metric name
          until: 2027-01-05                                 | with a zone
          """)
  void mistakeInARuleIsNamedOnce(String keys, String expected) {
    assertThat(problemsIn("rules:~  - " + keys.replace("~", "~    ")))
        .singleElement()
        .asString()
        .contains(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | match: "__name__:a", by: [x]                  | match: "__name__:a", by: [x]
          true  | match: "__name__:a", aggregate: min           | match: "__name__:a", aggregate: max
          true  | match: "__name__:a", interval: 5s             | match: "__name__:a", without: [host, pod, instance]
          true  | match: "__name__:http_*"                      | match: "__name__:*_seconds", aggregate: max
          false | match: "__name__:*_a_*"                       | match: "__name__:*_b_*"
          true  | match: "__name__:a*"                          | match: "__name__:ab env:!test"
          true  | match: "__name__:a", aggregate: [min, max]    | match: "__name__:a", aggregate: [max, p95]
          true  | match: "__name__:a", aggregate: [min, max]    | match: "__name__:b", metric_name: a_max
          true  | match: "__name__:a pod:1", aggregate: min     | match: "__name__:a pod:2", aggregate: max
          true  | match: "env:a"                                | tenant: t
          false | match: "__name__:a", by: [x]                  | match: "__name__:a", by: [y]
          false | match: "__name__:a"                           | match: "__name__:a", metric_name: b
          false | match: "__name__:a"                           | match: "__name__:a", preview: true
          false | match: "__name__:a"                           | match: "__name__:a", action: raw
          false | match: "__name__:a*"                          | match: "__name__:!a*"
          false | match: "__name__:a env:1", aggregate: min     | match: "__name__:a env:2", aggregate: max
          false | match: "__name__:a", metric_name: c           | match: "__name__:b", metric_name: c
          false | match: "__metric_type__:gauge", aggregate: max | match: "__metric_type__:measurement"
          false | tenant: a, aggregate: max                     | tenant: b
          false | match: "team:a"                               | match: "service:b"
          """)
  void rulesThatWouldWriteTheSameSeriesAreCaught(boolean collide, String first, String second) {
    List<String> problems =
        problemsIn("rules:~  - {name: one, %s}~  - {name: two, %s}".formatted(first, second));

    assertThat(problems)
        .hasSize(collide ? 1 : 0)
        .allMatch(
            line ->
                line.contains(
                    ":3: rules[1]: would write the same series as the rule \"one\" on line 2"));
  }

  @Test
  void ruleNamesAreUnique() {
    assertThat(problemsIn("rules: [{name: a, match: 'x:1'}, {name: a, match: 'x:2'}]"))
        .singleElement()
        .asString()
        .contains("same name");
  }

  @Property(tries = 2_000, seed = "7")
  void jumbledTextLoadsOrIsExplained(@ForAll("jumbles") String text) {
    assertThat(problemsIn(text))
        .allMatch(line -> line.startsWith("weir.yaml") && line.contains(". Fix: "));
  }

  @Provide
  Arbitrary<String> jumbles() {
    Arbitrary<String> start =
        Arbitraries.of(
            "",
            "rules:~- match: ",
            "rules:~- tenant: ",
            "rules:~- until: ",
            "rules:~- aggregate: ",
            "listen:~ http: ",
            "remote_write:~- url: ",
            "relabel_configs:~- target_label: ",
            "relabel_configs:~- regex: ",
            "data_dir: ");
    Arbitrary<String> part =
        Arbitraries.of(
            "a",
            "a:",
            "1",
            "p",
            ": ",
            "~",
            " ",
            "^",
            "- ",
            "[",
            "]",
            "{",
            "}",
            ",",
            "*",
            "&a ",
            "*a",
            "!",
            "\"",
            "'",
            "\\",
            "$",
            "${",
            "<<: ",
            "\0",
            "http://",
            "@",
            "%",
            "(",
            "__name__:",
            "é",
            "\\U",
            "\\x",
            "|",
            "---");
    return start.flatMap(
        head -> part.list().ofMaxSize(8).map(parts -> head + String.join("", parts)));
  }

  private static List<String> problemsIn(String shorthand) {
    String text = shorthand.replace('~', '\n').replace('^', '\t');
    ConfigException thrown =
        catchThrowableOfType(ConfigException.class, () -> ConfigLoader.parse(text));
    return thrown == null
        ? List.of()
        : thrown.problems().stream().map(ConfigProblem::message).toList();
  }
}
