package dev.weir.router.statsd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.DropReason;
import dev.weir.router.lines.LineRig;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatsdOptionsTest {
  private static final String MAPPINGS =
      """
      statsd:
        mappings:
          - {match: "debug.*", action: drop}
          - {match: "api.*.time", type: timer, name: api_seconds, labels: {route: $1}, scale: 0.001}
          - {match: "api.*.*", name: "api_${2}_total", labels: {route: $1}}
          - {match: "job.run_*", name: runs, labels: {kind: $1}, honor_labels: true}
          - {regex: 'db\\.(?P<table>.+)\\.rows', name: rows, labels: {table: $table}}
      """;

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          prefix: qa                         => 1.b:1|c           => qa_1_b{}=1
          labels: {env: prod}                => m:1|c|#env:x,k:v  => m{env=prod,k=v}=1
          name_characters: {".": ":", "-": ""} => a.b-c d:1|c     => a:bc_d{}=1
          merge_dashes: true                 => a--b-c:1|c|#k--l:x--y => a_b_c{k_l=x--y}=1
          value_characters: {".": _}         => a.b:1|c|#k:1.2    => a_b{k=1_2}=1
          bare_tag_value: "yes"              => m:1|c|#canary     => m{canary=yes}=1
          timer_scale: 0.001                 => m:250|ms:250|h    => m{}=0.25 m{}=250
          signed_gauges: true                => q:+2:10:-3:+1|g   => q{}=2 q{}=10 q{}=7 q{}=8
          signed_gauges: false               => q:10:-3|g         => q{}=10 q{}=-3
          origin_labels: {container_id: c}   => m:1|c|c:ci-7,in-9 => m{c=7}=1
          origin_labels: {container_id: c}   => m:1|c|c:abc       => m{c=abc}=1
          origin_labels: {container_name: c, pod_uid: u} => m:1|c|e:it-false,cn-web,pu-5 => m{c=web,u=5}=1
          """)
  void anOptionShapesTheSeries(String options, String line, String samples) {
    LineRig rig = new LineRig(StatsdFormat::new, "statsd: {" + options + "}");

    assertThat(rig.send(line).written()).containsExactly(samples.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          api.cart.time:250|ms            => api_seconds{route=cart}=0.25
          api.cart.time:1|c               => api_time_total{route=cart}=1
          api.cart.hits:1|c|#route:x,k:v  => api_hits_total{k=v,route=cart}=1
          api.cart.hits,k=v:1|c           => api_hits_total{k=v,route=cart}=1
          api.a.b.c:1|c                   => api_a_b_c{}=1
          job.run_fast:1|c                => runs{kind=fast}=1
          job.run_fast:1|c|#kind:mine     => runs{kind=mine}=1
          db.shop.carts.rows:5|g          => rows{table=shop.carts}=5
          """)
  void theFirstMappingThatMatchesApplies(String line, String sample) {
    assertThat(new LineRig(StatsdFormat::new, MAPPINGS).send(line).written())
        .containsExactly(sample);
  }

  @Test
  void whatMappingsDropIsCounted() {
    LineRig rig = new LineRig(StatsdFormat::new, MAPPINGS + "  drop_unmapped: true");

    assertThat(rig.send("debug.x:1|c\nother:1|c\njob.run_a:1|c").written())
        .containsExactly("runs{kind=a}=1");
    assertThat(rig.drops.total(DropReason.RULE)).isEqualTo(2);
  }

  @Test
  void aSignedGaugeKeepsItsLevelAcrossBatchesAndTagOrders() {
    LineRig rig = new LineRig(StatsdFormat::new, "statsd: {signed_gauges: true}");

    rig.send("q:5|g|#pod:a,k:v\nq:50|g|#pod:b,k:v").pass(5000).send("q:+1|g|#k:v,pod:a");

    assertThat(rig.written()).containsExactly("q{k=v}=5", "q{k=v}=50", "q{k=v}=6");
  }

  @Test
  void rulesSeeABareTag() {
    LineRig rig = new LineRig(StatsdFormat::new, "rules: [{match: 'canary:true', action: drop}]");

    assertThat(rig.send("m:1|c|#canary\nm:2|c").written()).containsExactly("m{}=2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          mappings: [{name: x}]                         => match: is missing
          mappings: [{match: a, regex: a}]              => is given together with regex
          mappings: [{match: "a.*", name: $2}]          => refers to the group
          mappings: [{match: a, action: drop, name: x}] => does nothing when the action is drop
          name_characters: {ab: _}                      => is not one ASCII character
          name_characters: {".": "-"}                   => cannot be part of a metric
          path_tag_prefix: ".__"                        => has a dot
          """)
  void aMistakeIsNamed(String options, String message) {
    assertThatThrownBy(() -> ConfigLoader.parse("statsd: {" + options + "}"))
        .hasMessageContaining(message);
  }

  @Test
  void aRuleLetsCountsGoDown() {
    LineRig rig =
        new LineRig(StatsdFormat::new, "rules: [{match: '__name__:open', type: delta_gauge}]");

    assertThat(rig.send("open:5|c\nopen:-2|c\nhits:5|c\nhits:-2|c").written())
        .containsExactlyInAnyOrder("open{}=3*2", "hits{}=5");
    assertThat(rig.dropped()).isOne();
  }

  @Test
  void aStaticLabelFromAnUnsetVariableIsNoLabel() {
    LineRig rig = new LineRig(StatsdFormat::new, "statsd: {labels: {env: '${WEIR_UNSET:}'}}");

    assertThat(rig.send("m:1|c").written()).containsExactly("m{}=1");
  }
}
