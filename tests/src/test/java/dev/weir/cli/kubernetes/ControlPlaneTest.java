package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.Jvm;
import dev.weir.cli.chart.Program;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.MetricsPage;
import dev.weir.loadtest.process.Workspace;
import dev.weir.loadtest.sink.CheckingSink;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The chart on a real API server, and real processes with the rights that it gives them. */
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_KUBERNETES", matches = ".+")
@EnabledIfEnvironmentVariable(named = "WEIR_TEST_HELM", matches = ".+")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ControlPlaneTest {
  private static final String STORE = "--set=remoteWrite.url=http://store.example/push";
  private static final String SET = "weir-aggregator";

  @AutoClose private final ControlPlane cluster = new ControlPlane();

  @BeforeAll
  void start() throws Exception {
    cluster.start();
  }

  @ParameterizedTest
  @ValueSource(strings = {"least", "secured", "everything"})
  void installsInARestrictedNamespaceWithNoWarning(String values) {
    String noOperator = "monitoring.serviceMonitor.enabled=false,monitoring.alerts.enabled=false";
    Program run =
        install(values, "--values=helm/tests/%s.yaml --set=%s".formatted(values, noOperator));

    assertThat(run.errors()).doesNotContain("Warning:");
  }

  @Test
  void restrictedNamespaceWarnsOfAPodThatMayBeRoot() {
    Program run = install("lax", STORE + " --set=podSecurityContext.runAsNonRoot=false");

    assertThat(run.errors()).contains("Warning:", "runAsNonRoot");
  }

  @Test
  void plainManifestsApply() {
    createRestrictedNamespace("weir");

    cluster.kubectl("apply --warnings-as-errors --filename=k8s/weir.yaml").success();
  }

  @Test
  void upgradeKeepsTheClusterToken() {
    String read = "get secret weir-cluster --namespace=kept --output=jsonpath={.data.token}";
    install("kept", STORE);
    String token = cluster.kubectl(read).success();

    upgrade("kept", "image.tag=next");

    assertThat(cluster.kubectl(read).success()).isNotEmpty().isEqualTo(token);
  }

  @Test
  void upgradeThatWouldLoseAPortIsRefusedAndItsAdviceWorks() {
    String upgrade = "upgrade weir helm --namespace=ports " + STORE + ",router.ports.statsdTcp=";
    String ports = "get service weir --namespace=ports --output=jsonpath={.spec.ports[*].name}";
    install("ports", STORE);

    for (String port : List.of("8125", "0")) {
      assertThat(cluster.helm(upgrade + port).errors()).contains("8125 is both TCP and UDP");
      cluster.kubectl("-n ports annotate service weir-router weir-replace-ports=yes").success();
      cluster.helm(upgrade + port + " --force").success();
      upgrade("ports", "image.tag=next");

      assertThat(cluster.kubectl(ports).success())
          .isEqualTo("otlp-grpc http statsd-udp" + (port.equals("0") ? "" : " statsd-tcp"));
    }
  }

  @Test
  void accountMayWatchItsStatefulSetAndLittleElse() throws Exception {
    install("rights", STORE);
    String canI = "auth can-i --namespace=rights --as=system:serviceaccount:rights:weir ";

    eventually(
        () ->
            assertThat(cluster.kubectl(canI + "watch statefulsets/" + SET).output())
                .startsWith("yes"));
    for (String other : List.of("list statefulsets", "list pods", "get secrets/weir-cluster")) {
      assertThat(cluster.kubectl(canI + other).output()).as(other).startsWith("no");
    }
  }

  @Test
  void totalsStayExactThroughHelmUpgradesAndARestartOfTheApiServer() throws Exception {
    install("ring", STORE + ",aggregator.replicas=1");
    String keys = cluster.keysOf("ring", "weir") + ", namespace: ring, statefulset: " + SET;
    try (var sink = CheckingSink.start();
        var pods = new Pods(keys, "interval: 1s\n" + sink.remoteWriteYaml())) {
      pods.start("router", SET + "-0");
      try (var traffic = new Traffic(pods.httpPort)) {
        traffic.awaitMore();

        upgrade("ring", "aggregator.replicas=3");
        pods.start(SET + "-1", SET + "-2");
        pods.awaitRing(SET, 3);

        cluster.killApiServer();
        try {
          pods.awaitGauge("router", "weir_kubernetes_ring_current", 0);
          traffic.awaitMore();
        } finally {
          cluster.startApiServer();
        }

        upgrade("ring", "aggregator.replicas=1");
        pods.process(SET + "-2").terminate();
        pods.process(SET + "-1").terminate();
        pods.awaitRing(SET, 1);
        traffic.awaitMore();

        traffic.stopAndExpectExactTotals(sink);
      }
    }
  }

  @Test
  void nodeRouterLabelsStatsdWithThePodsOfItsNode() throws Exception {
    install("nodes", STORE + ",nodeRouter.enabled=true");
    int adminPort = Loopback.freePort();
    int statsdPort = Loopback.freePort();
    try (var workspace = Workspace.temporary()) {
      String config =
          """
          listen: {admin: '%s', statsd_tcp: '%s'}
          data_dir: '%s'
          interval: 1s
          drop_labels: [instance]
          kubernetes: {%s}
          pods: {node: node-1, enrich: [statsd], labels: {app: app}}
          """
              .formatted(
                  Loopback.address(adminPort),
                  Loopback.address(statsdPort),
                  workspace.path("data"),
                  cluster.keysOf("nodes", "weir-node-router"));
      List<String> command =
          Jvm.weir("run", "--config", workspace.write("weir.yaml", config).toString());
      workspace.start("weir", command, Map.of()).awaitReady(adminPort, "/-/ready");

      createPod("elsewhere", "node-2");
      createPod("cart-1", "node-1");

      try (Socket socket = new Socket(Loopback.HOST, statsdPort)) {
        eventually(
            () -> {
              socket.getOutputStream().write("level:2|g\n".getBytes(UTF_8));
              assertThat(Loopback.get(adminPort, "/rollups").body())
                  .contains("level{app=\"cart\",namespace=\"default\",pod=\"cart-1\"} 2");
            });
      }
      assertThat(MetricsPage.read(adminPort).series("weir_kubernetes_pods"))
          .containsEntry("weir_kubernetes_pods", 1.0);
    }
  }

  /** A pod that a kubelet has reported as running at the loopback address. */
  private void createPod(String name, String node) {
    Path file =
        cluster.file(
            name + ".yaml",
            """
            apiVersion: v1
            kind: ServiceAccount
            metadata: {name: %1$s}
            ---
            apiVersion: v1
            kind: Pod
            metadata: {name: %1$s, labels: {app: cart}}
            spec: {nodeName: %2$s, serviceAccountName: %1$s, containers: [{name: app, image: app}]}
            """
                .formatted(name, node));
    cluster.kubectl("create --filename=" + file).success();
    String status =
        "{\"status\":{\"phase\":\"Running\",\"podIP\":\"%s\"}}".formatted(Loopback.HOST);
    cluster
        .kubectl("patch pod %s --subresource=status --patch=%s".formatted(name, status))
        .success();
  }

  private void createRestrictedNamespace(String name) {
    cluster.kubectl("create namespace " + name).success();
    cluster
        .kubectl("label namespace " + name + " pod-security.kubernetes.io/warn=restricted")
        .success();
  }

  private Program install(String namespace, String options) {
    createRestrictedNamespace(namespace);
    Program run = cluster.helm("install weir helm --namespace=" + namespace + " " + options);
    run.success();
    return run;
  }

  private void upgrade(String namespace, String value) {
    cluster
        .helm("upgrade weir helm --reuse-values --namespace=" + namespace + " --set=" + value)
        .success();
  }
}
