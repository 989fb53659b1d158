package dev.weir.router.discovery;

import static dev.weir.router.pods.TestPods.annotated;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.ScrapeAccess.Credentials;
import dev.weir.common.config.Secret;
import dev.weir.router.discovery.RefusedTarget.Reason;
import dev.weir.router.pods.TestPods;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Only works targets out: nothing here opens a socket or a file. */
class DiscoveryTest {
  private static final String IP = "192.0.2.1";
  private static final String PODS = "scrape:\n  pods: {enabled: true}\n";
  private static final String MANY =
      "scrape: {jobs: [{job_name: j, static_configs: [{targets: %s}]}]}"
          .formatted(IntStream.range(0, 300).mapToObj(i -> "host" + i).toList());

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          job=x                           | http://IP:8080/metrics http://IP:9102/metrics
          port=9102                       | http://IP:9102/metrics
          port=metrics, 7,9102            | http://IP:7/metrics http://IP:9102/metrics
          port=7;scheme=HTTPS;path=a/b    | https://IP:7/a/b
          port=7;path=/m?x=1;params=y=a b | http://IP:7/m?x=1&y=a+b
          port=7;param_module=a&b         | http://IP:7/metrics?module=a%26b
          port=7;path=@other.test/        | http://IP:7/@other.test/
          port=7;path=http://other.test/  | http://IP:7/http://other.test/
          port=7;path=/a%0d%0aHost: b     | http://IP:7/a%0D%0AHost:%20b
          scrape=false                    | ''
          """)
  void annotationsGiveUrlsOnThePodAlone(String annotations, String urls) {
    Router router = new Router(PODS).with(annotations.split(";"));

    assertThat(String.join(" ", router.urls())).isEqualTo(urls.replace("IP", IP));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "port=80@other.test",
        "port=other.test:80",
        "port=undeclared",
        "port=0",
        "port=65536",
        "scheme=file",
        "collectionInterval=1ms",
        "collectionInterval=9y",
        "params=a=1&a=\ud800",
        "collectionTimeout=soon",
        "path=/%zz",
        "tlsServerName=a b",
        "port=1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17",
        "tlsInsecureSkipVerify=maybe"
      })
  void badAnnotationCostsOnlyItsPod(String annotation) {
    Router router = new Router(PODS).with(annotation);
    router.discovery.put(annotated("good", "2001:db8::1", "scrape=true", "port=7"));

    assertThat(router.urls()).containsExactly("http://[2001:db8::1]:7/metrics");
    assertThat(router.discovery.refused(Reason.INVALID)).isOne();
  }

  @Test
  void jobBeatsAnnotationsWhichBeatDefaults() {
    Target target =
        new Router(
                PODS
                    + """
                      defaults: {scrape_interval: 30s, scheme: https, metrics_path: /default}
                      jobs:
                        - {job_name: api, scrape_interval: 4s, honor_labels: true}
                    """)
            .with("port=7", "job=api", "path=/own", "collectionInterval=20s")
            .only();

    assertThat(target.request()).hasToString("https://" + IP + ":7/own");
    assertThat(target.interval()).isEqualTo(Duration.ofSeconds(4));
    assertThat(target.request().timeout()).isEqualTo(Duration.ofSeconds(4));
    assertThat(target.honorLabels()).isTrue();
    assertThat(target.labels())
        .hasToString("{instance=" + IP + ":7, job=api, namespace=shop, pod=p}");
  }

  @Test
  void customPrefixReplacesTheUsualOne() {
    Router router = new Router("scrape: {pods: {enabled: true, annotation_prefix: weir.dev}}");

    assertThat(router.with("port=7").urls()).isEmpty();
    assertThat(router.with("weir.dev/scrape=true", "weir.dev/port=8").urls()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "httpBearerTokenFile=/others/token",
        "httpBearerTokenFile=/shop/../others/token",
        "httpBasicAuthPasswordFile=/shop",
        "tlsCAFile=/others/token",
        "tlsCertFile=/c",
        "tlsKeyFile=/k",
        "httpBearerTokenEnvVar=STORE_TOKEN",
        "httpBasicAuthUsernameEnvVar=STORE_TOKEN",
        "httpBasicAuthPasswordEnvVar=STORE_TOKEN",
        "serviceAccountBearerToken=true",
        "httpProxyURL=http://other.test:3128"
      })
  void annotationNamesNothingOfWeirsThatIsNotGrantedToItsNamespace(String annotation) {
    Router router = granting().with("port=7", annotation);

    assertThat(router.urls()).isEmpty();
    assertThat(router.discovery.refused(Reason.NOT_GRANTED)).isOne();
  }

  @Test
  void grantedNamesAndThePodsOwnTokenAreUsed() {
    Target target =
        granting()
            .with(
                "port=7",
                "httpBasicAuthUsernameEnvVar=USER",
                "httpBasicAuthPasswordFile=/shop/password",
                "httpProxyURL=http://proxy.test:3128")
            .only();

    assertThat(target.request().access().credentials())
        .contains(
            Credentials.basic("ann", Optional.empty(), Optional.of(Path.of("/shop/password"))));
    assertThat(target.request().access().proxy()).get().hasToString("proxy.test:3128");
    assertThat(
            granting()
                .with("port=7", "serviceAccountBearerToken=abc")
                .only()
                .request()
                .access()
                .credentials())
        .contains(Credentials.bearer(Optional.of(new Secret("abc")), Optional.empty()));
  }

  @ParameterizedTest
  @CsvSource({
    "'namespaces: [shop]', true",
    "'namespaces: [\"*\"]', true",
    "'namespaces: [bank]', false",
    "'static_configs: [{targets: []}]', false"
  })
  void podGetsAJobsCredentialsAndTenantOnlyInItsNamespaces(String scope, boolean given) {
    Target target =
        new Router(PODS + "  jobs: [{job_name: db, bearer_token: s3, tenant: bank, " + scope + "}]")
            .with("port=7", "job=db")
            .only();

    assertThat(target.request().access().credentials().isPresent()).isEqualTo(given);
    assertThat(target.tenant()).isEqualTo(given ? "bank" : "");
  }

  @Test
  void relabellingChoosesAndLabelsAPodsTargetsButCannotMoveThem() {
    Router router =
        new Router(
            PODS
                + """
                  defaults:
                    relabel_configs:
                      - {action: keep, source_labels: [__meta_kubernetes_pod_container_port_name], regex: metrics}
                      - {action: labelmap, regex: __meta_kubernetes_pod_label_app_kubernetes_io_(.+)}
                      - {source_labels: [__meta_kubernetes_pod_annotation_x_at], regex: (.+), target_label: __address__}
                """);

    assertThat(router.with().only().labels()).containsEntry("name", "cart");
    assertThat(router.with("x/at=other.test:80").urls()).isEmpty();
  }

  @Test
  void staticTargetsAreRelabelledAsForTheBlackboxExporter() {
    Router router =
        new Router(
            """
            scrape:
              jobs:
                - job_name: probe
                  metrics_path: /probe
                  params: {module: [http, icmp]}
                  static_configs: [{targets: ["https://a.test/x"], labels: {zone: eu}}]
                  relabel_configs:
                    - {source_labels: [__address__], target_label: __param_target}
                    - {source_labels: [__address__], target_label: instance}
                    - {target_label: __address__, replacement: black_box}
            """);

    assertThat(router.urls())
        .containsExactly(
            "http://black_box:80/probe?module=http&module=icmp&target=https%3A%2F%2Fa.test%2Fx");
    assertThat(router.only().labels())
        .hasToString("{instance=https://a.test/x, job=probe, zone=eu}");
  }

  @Test
  void targetGoesWithItsPodItsPhaseOrItsLineInTheFile() {
    Router router = new Router(PODS + "  jobs: [{job_name: j, static_configs: [{targets: [a]}]}]");
    router.with("port=7").discovery.remove("p");
    router.with("port=7");
    router.discovery.put(
        TestPods.pod("p", IP, 0, "Failed", false, Map.of("prometheus.io/scrape", "true")));
    router.discovery.reload(ConfigLoader.parse(PODS));

    assertThat(router.urls()).isEmpty();
    assertThat(router.endings).containsExactly("gone", "gone", "gone");
  }

  @Test
  void routersDivideTheTargetsAndOnlyALeaversShareMoves() {
    List<Router> routers = Stream.of("a", "b", "c").map(name -> new Router(MANY)).toList();
    for (int i = 0; i < 3; i++) {
      routers.get(i).discovery.share(new Roster("r" + i, Set.of("r0", "r1", "r2")));
    }
    assertThat(routers.stream().flatMap(r -> r.urls().stream()))
        .hasSize(300)
        .doesNotHaveDuplicates();
    assertThat(routers).allSatisfy(r -> assertThat(r.urls()).hasSizeBetween(70, 130));
    List<String> before = routers.get(0).urls();

    for (int i = 0; i < 3; i++) {
      routers.get(i).discovery.share(new Roster("r" + i, Set.of("r0", "r1")));
    }

    assertThat(routers.stream().flatMap(r -> r.urls().stream()))
        .hasSize(300)
        .doesNotHaveDuplicates();
    assertThat(routers.get(0).urls()).containsAll(before);
    assertThat(routers.get(2).urls()).isEmpty();
    assertThat(routers.get(2).endings).containsOnly("handed over");
  }

  @ParameterizedTest
  @CsvSource({"node-1, 1", "'', 0"})
  void podsOfARoutersOwnNodeAreNotShared(String node, int scraped) {
    Router router = new Router(PODS + "pods: {node: '" + node + "'}");
    router.discovery.share(new Roster("me", Set.of("another")));

    assertThat(router.with("port=7").urls()).hasSize(scraped);
  }

  @Test
  void targetOverTheLimitWaitsForRoom() {
    Router router = new Router(PODS + "  max_targets: 1").with("port=7");
    router.discovery.put(annotated("second", IP, "scrape=true", "port=8"));
    assertThat(router.discovery.refused(Reason.MAX_TARGETS)).isOne();

    router.discovery.remove("p");

    assertThat(router.urls()).containsExactly("http://" + IP + ":8/metrics");
  }

  private static Router granting() {
    return new Router(
        """
        scrape:
          pods:
            enabled: true
            grants:
              - {namespaces: [bank], files: [/others/token], variables: [STORE_TOKEN]}
              - namespaces: [shop]
                files: [/shop/password]
                variables: [USER]
                proxies: ["http://proxy.test:3128"]
        """);
  }

  private static final class Router implements Assignments {
    final Map<String, Target> targets = new HashMap<>();
    final List<String> endings = new ArrayList<>();
    final Discovery discovery;

    Router(String config) {
      Map<String, String> environment = Map.of("USER", "ann", "STORE_TOKEN", "s3");
      discovery = new Discovery(ConfigLoader.parse(config), Roster.ALONE, environment, this);
    }

    /** Puts in the pod {@code p}, which asks to be scraped. */
    Router with(String... annotations) {
      String[] all =
          Stream.concat(Stream.of("scrape=true"), Stream.of(annotations)).toArray(String[]::new);
      discovery.put(annotated("p", IP, all));
      return this;
    }

    List<String> urls() {
      return targets.values().stream()
          .map(Target::request)
          .map(request -> request + (request.query().isEmpty() ? "" : "?" + request.query()))
          .sorted()
          .toList();
    }

    Target only() {
      assertThat(targets).hasSize(1);
      return targets.values().iterator().next();
    }

    @Override
    public void scrape(Target target) {
      targets.put(target.key(), target);
    }

    @Override
    public void gone(String key) {
      assertThat(targets.remove(key)).isNotNull();
      endings.add("gone");
    }

    @Override
    public void handedOver(String key) {
      assertThat(targets.remove(key)).isNotNull();
      endings.add("handed over");
    }
  }
}
