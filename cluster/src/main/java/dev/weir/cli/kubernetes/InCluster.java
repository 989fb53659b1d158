package dev.weir.cli.kubernetes;

import com.google.common.net.HostAndPort;
import dev.weir.common.config.KubernetesConfig.Api;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** What Kubernetes tells every pod about its API server. No kubeconfig is ever read. */
final class InCluster {
  private static final Path ACCOUNT = Path.of("/var/run/secrets/kubernetes.io/serviceaccount");

  private InCluster() {}

  static Api api(Map<String, String> environment) throws IOException {
    String host = environment.getOrDefault("KUBERNETES_SERVICE_HOST", "");
    String port = environment.getOrDefault("KUBERNETES_SERVICE_PORT", "443");
    if (host.isEmpty()) {
      throw new IOException(
          "this is not a pod (KUBERNETES_SERVICE_HOST is not set); set kubernetes.api_server");
    }
    try {
      URI server = URI.create("https://" + HostAndPort.fromParts(host, Integer.parseInt(port)));
      return new Api(
          server, Optional.of(ACCOUNT.resolve("token")), Optional.of(ACCOUNT.resolve("ca.crt")));
    } catch (IllegalArgumentException e) {
      throw new IOException("KUBERNETES_SERVICE_HOST and _PORT are not an address", e);
    }
  }
}
