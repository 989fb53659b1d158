package dev.weir.router.pods;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.drop.Drops;
import dev.weir.router.graphite.GraphiteFormat;
import dev.weir.router.lines.FakeForwarder.Sample;
import dev.weir.router.lines.LineFormat;
import dev.weir.router.lines.LineRig;
import dev.weir.router.lines.Text;
import dev.weir.router.route.Ingest;
import dev.weir.router.statsd.StatsdFormat;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

class PodMetadataTest {
  private static final String A = "10.0.0.1";
  private static final String B = "fd00::2";
  private static final String NAMES =
      "drop_labels: []\npods: {enrich: [statsd], namespace_label: ''}";

  private final Set<String> holders = new HashSet<>();
  private LineRig rig;
  private PodCatalog catalog;

  @Test
  void seriesGetTheChosenLabelsOfTheirSenderUnlessTagsGiveThem() {
    start(
        StatsdFormat::new,
        """
        drop_labels: []
        pods:
          enrich: [statsd]
          node_label: node
          labels: {app_name: app.kubernetes.io/name, missing: nothing}
          annotations: {team: example.com/team}
        """);
    catalog.put(TestPods.annotated("a", A, "example.com/team=pay"));

    send(A, "hits:1|c\nown:1|c|#app.name:mine,pod:me");
    send(B, "hits:2|c");

    assertThat(rig.written())
        .containsExactlyInAnyOrder(
            "hits{app_name=cart,namespace=shop,node=node-1,pod=a,team=pay}=1",
            "own{app_name=mine,namespace=shop,node=node-1,pod=me,team=pay}=1",
            "hits{}=2");
  }

  @Test
  void twoPodsWithTheSameGaugeAreTwoSeries() {
    start(StatsdFormat::new, "pods: {enrich: [statsd], name_label: ''}");
    catalog.put(pod("a", A, 1, "Running"));
    catalog.put(pod("b", B, 1, "Running"));

    send(A, "queue:3|g");
    send(B, "queue:4|g");
    rig.pass(1000);

    assertThat(rig.forwarder.samples("queue{namespace=shop}"))
        .extracting(Sample::series)
        .hasSize(2)
        .doesNotHaveDuplicates();
  }

  @Test
  void reusedAddressBelongsToTheNewerPodWhateverTheOrderOfEvents() {
    start(StatsdFormat::new, NAMES);
    catalog.put(pod("old", A, 1, "Running"));
    send(A, "hits:1|c");
    catalog.put(pod("new", A, 2, "Pending"));
    catalog.put(pod("old", A, 1, "Unknown"));
    send(A, "hits:2|c");
    assertThat(holders).containsExactly("new");
    catalog.remove("old");
    send(A, "hits:4|c");
    catalog.remove("new");
    send(A, "hits:8|c");

    assertThat(rig.written())
        .containsExactlyInAnyOrder("hits{pod=old}=1", "hits{pod=new}=6*2", "hits{}=8");
  }

  @Test
  void finishedAndHostNetworkPodsHoldNoAddressThoughTheLatterAreScraped() {
    start(StatsdFormat::new, NAMES);
    catalog.put(pod("job", A, 1, "Running"));
    catalog.put(pod("job", A, 1, "Succeeded"));
    catalog.put(TestPods.pod("agent", B, 1, "Running", true, Map.of()));
    catalog.put(TestPods.pod("proxy", B, 2, "Running", true, Map.of()));

    send(A, "hits:1|c");
    send(B, "hits:2|c");

    assertThat(rig.pass(1000).forwarder.total("hits{}")).isEqualTo(3);
    assertThat(holders).contains("agent", "proxy");
  }

  @Test
  void reloadChoosesInputsAndLabelsAnew() {
    start(GraphiteFormat::new, NAMES);
    catalog.put(pod("a", A, 1, "Running"));

    send(A, "load 1");
    catalog.reload(ConfigLoader.parse("pods: {enrich: [graphite]}").pods());
    send(A, "load 2");

    assertThat(rig.written()).containsExactlyInAnyOrder("load{}=1", "load{namespace=shop,pod=a}=2");
  }

  private void start(BiFunction<Ingest, Drops, LineFormat> format, String config) {
    rig = new LineRig(format, config);
    PodObserver observer =
        new PodObserver() {
          @Override
          public void put(Pod pod) {
            holders.add(pod.uid());
          }

          @Override
          public void remove(String uid) {
            holders.remove(uid);
          }
        };
    catalog = new PodCatalog(rig.routing.config().pods(), rig.routing.pods(), observer);
  }

  private void send(String from, String lines) {
    long source = SourceAddress.of(InetAddresses.forString(from));
    assertThat(rig.pipeline.inbox().offer(ByteBuffer.wrap(Text.of(lines)), source)).isTrue();
    rig.pass(0);
  }

  private static Pod pod(String name, String address, long created, String phase) {
    return TestPods.pod(name, address, created, phase, false, Map.of());
  }
}
