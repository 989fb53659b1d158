package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;

import dev.weir.cli.chart.Program;
import dev.weir.common.tls.TestCertificate;
import dev.weir.loadtest.process.Child;
import dev.weir.loadtest.process.Loopback;
import dev.weir.loadtest.process.Workspace;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A real etcd and kube-apiserver on loopback. With no controllers or nodes, no pod ever runs. */
final class ControlPlane implements AutoCloseable {
  private final Path programs = Path.of(System.getenv("WEIR_TEST_KUBERNETES"));
  private final Workspace workspace = Workspace.temporary();
  private final String etcdUrl = "http://" + Loopback.address(Loopback.freePort());
  private final int port = Loopback.freePort();
  private final String url = "https://" + Loopback.address(port);
  private final Path certificate = workspace.path("certificates/apiserver.crt");
  private Child apiServer;

  void start() throws Exception {
    String token = UUID.randomUUID().toString();
    workspace.write("tokens.csv", token + ",admin,1,system:masters");
    workspace.write("accounts.key", newPrivateKey());
    workspace.write(
        "kubeconfig",
        """
        current-context: test
        contexts: [{name: test, context: {cluster: test, user: test}}]
        clusters: [{name: test, cluster: {server: '%s', certificate-authority: '%s'}}]
        users: [{name: test, user: {token: '%s'}}]
        """
            .formatted(url, certificate, token));
    String peerUrl = "http://" + Loopback.address(Loopback.freePort());
    launch(
        "etcd",
        "--data-dir=" + workspace.path("etcd"),
        "--listen-client-urls=" + etcdUrl,
        "--advertise-client-urls=" + etcdUrl,
        "--listen-peer-urls=" + peerUrl,
        "--initial-advertise-peer-urls=" + peerUrl,
        "--initial-cluster=default=" + peerUrl);
    startApiServer();
  }

  void startApiServer() throws Exception {
    apiServer =
        launch(
            "kube-apiserver",
            "--etcd-servers=" + etcdUrl,
            "--bind-address=" + Loopback.HOST,
            "--advertise-address=" + Loopback.HOST,
            "--endpoint-reconciler-type=none",
            "--secure-port=" + port,
            "--cert-dir=" + certificate.getParent(),
            "--token-auth-file=" + workspace.path("tokens.csv"),
            "--authorization-mode=RBAC",
            "--service-account-issuer=" + url,
            "--service-account-key-file=" + workspace.path("accounts.key"),
            "--service-account-signing-key-file=" + workspace.path("accounts.key"),
            "--service-cluster-ip-range=10.0.0.0/24");
    eventually(
        () -> {
          apiServer.requireAlive();
          kubectl("get --raw=/readyz").success();
        });
  }

  void killApiServer() {
    apiServer.kill();
  }

  /** Arguments are split at spaces. */
  Program kubectl(String arguments) {
    String cache = "--cache-dir=" + workspace.path("cache");
    String program = programs.resolve("kubectl").toString();
    return asAdmin(List.of(program, cache, "--request-timeout=60s"), arguments);
  }

  Program helm(String arguments) {
    return asAdmin(List.of(System.getenv("WEIR_TEST_HELM")), arguments);
  }

  Path file(String name, String text) {
    return workspace.write(name, text);
  }

  /**
   * The {@code kubernetes} keys, with commas between, that give a process this account's rights.
   */
  String keysOf(String namespace, String account) {
    String token =
        kubectl("create token %s --namespace=%s".formatted(account, namespace)).success();
    return "api_server: '%s', ca_file: '%s', token_file: '%s'"
        .formatted(url, certificate, file(namespace + "." + account, token));
  }

  @Override
  public void close() {
    workspace.close();
  }

  private Program asAdmin(List<String> start, String arguments) {
    List<String> command = new ArrayList<>(start);
    command.add("--kubeconfig=" + workspace.path("kubeconfig"));
    command.addAll(List.of(arguments.strip().split(" +")));
    return Program.run(command);
  }

  private Child launch(String program, String... options) {
    List<String> command = new ArrayList<>(List.of(programs.resolve(program).toString()));
    command.addAll(List.of(options));
    return workspace.start(program, command, Map.of());
  }

  private static String newPrivateKey() throws GeneralSecurityException {
    byte[] key = KeyPairGenerator.getInstance("RSA").generateKeyPair().getPrivate().getEncoded();
    return TestCertificate.pem("PRIVATE KEY", key);
  }
}
