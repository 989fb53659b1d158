package dev.weir.router.statsd;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.SampleType;
import dev.weir.router.lines.FakeForwarder.Sample;
import dev.weir.router.lines.LineRig;
import dev.weir.router.lines.Text;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StatsdFormatTest {
  private final LineRig rig = new LineRig(StatsdFormat::new, "statsd: {path_tag_prefix: __}");

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          page.views:1|c                                => page_views{}=1
          m:1|c|@0.25                                   => m{}=4
          m:1:2:3|c                                     => m{}=6*3
          m:-5|g|@0.5                                   => m{}=-5
          m:1:2.5|ms|@0.5                               => m{}=1*2 m{}=2.5*2
          m:1e3|h                                       => m{}=1000
          m:.5|d|#k:v|@0.1                              => m{k=v}=0.5*10
          m:1|c:2|ms|@0.5:3|g                           => m{}=1 m{}=2*2 m{}=3
          m:1|c|#url:http://x:80,pod:a                  => m{url=http://x:80}=1
          m:1|c|#k:old,k:new,,:x,empty:,bare            => m{k=new}=1
          m:1|c|#app.kubernetes.io/name:web             => m{app_kubernetes_io_name=web}=1
          m:1|c|c:ci-7|e:it-false,cn-web|card:high|new| => m{}=1
          m:1|c|#dd.internal.entity_id:u,k:v            => m{k=v}=1
          m,a=1,b=2:1|c|#c:3                            => m{a=1,b=2,c=3}=1
          a.[k=v,l=w]b:1|c                              => a_b{k=v,l=w}=1
          a.__k=v.b.__bare:1|c                          => a_b{k=v}=1
          9 lives-é:1|c                                 => _9_lives__{}=1
          _sc|db.up|2|#k:v|m:no|#x:y|c:ci-7             => db_up{k=v}=2
          _e{3,3}:a|b|c:d|t:error|p:low|#k:v            => dogstatsd_events_total{alert_type=error,k=v}=1
          _e{1,0}:a|                                    => dogstatsd_events_total{alert_type=info}=1
          """)
  void readsALine(String line, String samples) {
    assertThat(rig.send(line).written()).containsExactly(samples.split(" "));
    assertThat(rig.dropped()).isZero();
  }

  @Test
  void linesThatEndAlikeKeepWhatTheirNamesSay() {
    String mappings = "statsd: {mappings: [{match: 'by.*', name: by, labels: {who: $1}}]}";
    LineRig mapped = new LineRig(StatsdFormat::new, mappings);
    String lines =
        Stream.of("by.ann", "by.bob", "a", "b", "c,in=name", "d")
            .map(name -> name + ":1|c|@0.5|#k:v")
            .collect(Collectors.joining("\n"));

    assertThat(mapped.send(lines).written())
        .containsExactlyInAnyOrder(
            "by{k=v,who=ann}=2",
            "by{k=v,who=bob}=2",
            "a{k=v}=2",
            "b{k=v}=2",
            "c{in=name,k=v}=2",
            "d{k=v}=2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          no:pipe:here     => MALFORMED
          m|c              => MALFORMED
          :1|c             => MALFORMED
          m:|c             => MALFORMED
          m:|s             => MALFORMED
          m:1|             => MALFORMED
          m:1|x            => MALFORMED
          m:one|c          => MALFORMED
          m:NaN|g          => MALFORMED
          m:1e999|ms       => MALFORMED
          m:1|c|@0         => MALFORMED
          m:1|c|@          => MALFORMED
          m:1|c|T0         => MALFORMED
          m:1|c|T1e30      => MALFORMED
          m[k=v:1|c        => MALFORMED
          _sc|up|9         => MALFORMED
          _e{9,9}:a|b      => MALFORMED
          _e{              => MALFORMED
          m:-1|c           => INVALID_VALUE
          """)
  void aBadLineCostsOnlyItself(String line, DropReason reason) {
    rig.send("m:1|c\n" + line + "\r\n\nm:2|c\n");

    assertThat(rig.written()).containsExactly("m{}=3*2");
    assertThat(rig.dropped()).isEqualTo(1);
    assertThat(rig.drops.lastExample(reason)).startsWith("StatsD: ").endsWith(line);
  }

  @Test
  void aSeriesThatAStoreWouldRefuseCostsOnlyItself() {
    byte[] badUtf8 = Text.of("m:1|c|#k:?\nm:2|c\nm:4|c|#k:" + "x".repeat(5000));
    badUtf8[9] = (byte) 0xc3;

    assertThat(rig.send(badUtf8).written()).containsExactly("m{}=2");
    assertThat(rig.dropped()).isEqualTo(2);
  }

  @Test
  void everyTagStyleGivesOneInputSeries() {
    rig.send(
        """
        a.b:1|c|#k:v,l:w
        a.b,l=w,k=v:1|c
        a.b#k=v,l=w:1|c
        a.b[k=v,l=w]:1|c
        a.b;k=v;l=w:1|c
        a.b.__k=v.__l=w:1|c
        """);

    assertThat(rig.written()).hasSize(6).containsOnly("a_b{k=v,l=w}=1");
    assertThat(rig.forwarder.samples().stream().map(Sample::series).distinct()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "m:1|c|#a:b,#tier:web",
        "m:1|c|##a:b, #tier:web",
        "m:1|c|# a:b,\t tier : web ,",
        "m:1|c|#a:b|#tier:web",
        "m:1|c|#a:b,,#,tier:web",
        "m#a=b,#tier=web:1|c",
        "m[a=b, tier = web]:1|c"
      })
  void tagsMayBeTypedLoosely(String line) {
    assertThat(rig.send(line).written()).containsExactly("m{a=b,tier=web}=1");
  }

  @Test
  void originsAndBareTagsTellInputSeriesApart() {
    rig.send(
        "q:1|g\nq:1|g|c:a\nq:1|g|c:b\nq:1|g|e:pu-1\nq:1|g|#canary\nq:1|g|#dd.internal.entity_id:1");

    assertThat(rig.written()).hasSize(6).containsOnly("q{}=1");
    assertThat(rig.forwarder.samples()).extracting(Sample::series).doesNotHaveDuplicates();
  }

  @Test
  void eachTypeArrivesAsItself() {
    rig.send("c:1|c\ng:1|g\nms:1|ms\nh:1|h\nd:1|d\ns:1|s").written();

    assertThat(List.of("c", "g", "ms", "h", "d", "s"))
        .map(name -> rig.forwarder.samples(name + "{}").get(0).type())
        .containsExactly(
            SampleType.DELTA_COUNTER,
            SampleType.GAUGE,
            SampleType.MEASUREMENT,
            SampleType.MEASUREMENT,
            SampleType.MEASUREMENT,
            SampleType.SET);
  }

  @Test
  void aSetsMemberIsOpaqueColonsIncluded() {
    assertThat(rig.send("u:a:b|s\nu:a:c|s\nu:a:b|s").written().stream().distinct()).hasSize(2);
  }

  @Test
  void aGaugesLaterLineHasTheLaterTime() {
    rig.send("q:1|g|#a:1,b:2\nq:2|g|#b:2,a:1\nq:3|g|#a:1,b:2").written();

    assertThat(rig.forwarder.samples().stream().map(Sample::timeNanos).toList())
        .hasSize(3)
        .isSorted()
        .doesNotHaveDuplicates();
  }

  @Test
  void aClientsTimestampIsKept() {
    rig.send("m:1|c|T1700000000\nm:2|c|T1700000060\n_sc|m|0|d:1700000120").written();

    assertThat(rig.forwarder.samples())
        .extracting(sample -> sample.timeNanos() / 1_000_000_000)
        .containsExactly(1_700_000_000L, 1_700_000_060L, 1_700_000_120L);
  }

  @Test
  void damagedLinesAreReadOrCountedButNeverThrow() {
    List<String> seeds =
        List.of(
            "a.__k=v[x=y]:1:2|ms|@0.5|#k:v,b|T17|c:ci-1,in-2|e:pu-3",
            "m:1|c:2|g",
            "_sc|a|1|d:5|h:x|#k|m:z",
            "_e{1,2}:a|bc|t:x");
    byte[] marks = Text.of("|:#@,;[]{}=._-Tcemgs019\u00e9");
    LineRig fuzzed =
        new LineRig(StatsdFormat::new, "statsd: {path_tag_prefix: __, signed_gauges: true}");
    Random random = new Random(1);
    for (int i = 0; i < 30_000; i++) {
      String seed = seeds.get(random.nextInt(seeds.size()));
      byte[] line =
          Text.of(
              seed.substring(
                  0, random.nextBoolean() ? seed.length() : 1 + random.nextInt(seed.length())));
      for (int n = random.nextInt(4); n > 0; n--) {
        line[random.nextInt(line.length)] = marks[random.nextInt(marks.length)];
      }
      fuzzed.send(line).pass(1);
    }

    assertThat(fuzzed.forwarder.samples()).isNotEmpty();
    assertThat(fuzzed.dropped()).isPositive();
  }
}
