package dev.weir.cli.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import dev.weir.common.config.KubernetesConfig.Api;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLHandshakeException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApiServerTest {
  private static final String PASSWORD = "password";

  @TempDir private Path folder;

  @Test
  void trustsTheGivenAuthorityAndNoOtherCertificate() throws Exception {
    KeyStore keys = selfSigned();
    String certificate =
        Base64.getMimeEncoder().encodeToString(keys.getCertificate("mykey").getEncoded());
    Path authority =
        Files.writeString(
            folder.resolve("ca.crt"),
            "-----BEGIN CERTIFICATE-----\n" + certificate + "\n-----END CERTIFICATE-----\n");
    var keyManagers = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keyManagers.init(keys, PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keyManagers.getKeyManagers(), null, null);

    try (var mock = new MockApiServer(3, tls)) {
      assertThat(list(mock, Optional.of(authority)).getAsJsonArray("items")).hasSize(1);
      assertThatThrownBy(() -> list(mock, Optional.empty()))
          .isInstanceOf(SSLHandshakeException.class);
    }
  }

  @Test
  void readsThePodsApiServerFromItsEnvironmentAndHasNoOtherDefault() throws IOException {
    Api api =
        InCluster.api(Map.of("KUBERNETES_SERVICE_HOST", "::1", "KUBERNETES_SERVICE_PORT", "6443"));

    assertThat(api.server()).hasToString("https://[::1]:6443");
    assertThatThrownBy(() -> InCluster.api(Map.of())).hasMessageContaining("kubernetes.api_server");
  }

  private static JsonObject list(MockApiServer mock, Optional<Path> authority) throws IOException {
    ApiServer server = ApiServer.at(new Api(mock.url(), Optional.empty(), authority));
    var selection =
        new WatchedObjects(
            "/apis/apps/v1/namespaces/metrics/statefulsets",
            Map.of("fieldSelector", "metadata.name=weir"));
    return server.read(server.call(selection, Map.of(), Duration.ofMinutes(2)));
  }

  private KeyStore selfSigned() throws Exception {
    Path file = folder.resolve("keys.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    var command =
        new ProcessBuilder(
            keytool,
            "-genkeypair",
            "-keyalg",
            "EC",
            "-dname",
            "CN=api",
            "-ext",
            "san=ip:127.0.0.1",
            "-keystore",
            file.toString(),
            "-storepass",
            PASSWORD);
    assertThat(command.start().waitFor()).isZero();
    return KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
  }
}
