package dev.weir.cli.transport;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.auth.Keyring;
import dev.weir.common.cluster.Reply;
import dev.weir.common.config.ConfigLoader;
import dev.weir.common.config.PortsTlsConfig;
import dev.weir.common.tls.TestCertificate;
import dev.weir.common.tls.TlsConfig;
import io.netty.channel.ChannelHandler;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterTrustTest {
  private static final String ANSWERED = "answered";

  @TempDir static Path folder;
  private static TlsConfig member;
  private static TlsConfig stranger;

  private final AtomicInteger handled = new AtomicInteger();
  private ClusterServer server;

  @BeforeAll
  static void createCertificates() throws Exception {
    TestCertificate ours = TestCertificate.create(folder, "ours", "EC");
    member = ours.install(folder.resolve("member"), ours);
    stranger =
        TestCertificate.create(folder, "theirs", "EC").install(folder.resolve("stranger"), ours);
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void onlyTheSameTokenReachesTheEndpoint() throws Exception {
    serve(withToken("s3cret"));

    assertThat(callOnce(new ClusterTrust())).contains("auth.cluster");
    assertThat(callOnce(withToken("guess")))
        .contains("auth.cluster")
        .doesNotContain("s3cret", "guess");
    assertThat(handled).hasValue(0);
    assertThat(callOnce(withToken("s3cret"))).isEqualTo(ANSWERED);
  }

  @Test
  void openStreamEndsWithItsToken() throws Exception {
    ClusterTrust trust = withToken("old");
    serve(trust);
    try (GrpcTransport transport = new GrpcTransport(withToken("old"))) {
      assertThat(call(transport)).isEqualTo(ANSWERED);

      trust.tokens(keyring("new"));

      assertThat(call(transport)).contains("auth.cluster");
      assertThat(handled).hasValue(1);
    }
  }

  @Test
  void mutualTlsAdmitsOnlyMembers() throws Exception {
    serve(withTls(member, true, null));

    assertThat(callOnce(new ClusterTrust())).isNotEqualTo(ANSWERED);
    assertThat(callOnce(withTls(stranger, true, null))).isNotEqualTo(ANSWERED);
    assertThat(callOnce(withTls(member, false, null))).isNotEqualTo(ANSWERED);
    assertThat(handled).hasValue(0);
    assertThat(callOnce(withTls(member, true, null))).isEqualTo(ANSWERED);
  }

  @Test
  void callerChecksTheAggregatorsName() throws Exception {
    serve(withTls(member, false, null));

    assertThat(callOnce(withTls(stranger, false, null))).isEqualTo(ANSWERED);
    assertThat(callOnce(withTls(stranger, false, "other.example"))).contains("other.example");
  }

  @Test
  void callerChecksWhoSignedTheAggregator() throws Exception {
    serve(withTls(stranger, false, null));

    assertThat(callOnce(withTls(member, false, null))).isNotEqualTo(ANSWERED);
    assertThat(handled).hasValue(0);
  }

  private void serve(ClusterTrust trust) throws IOException {
    List<ChannelHandler> guards = new ArrayList<>(trust.newPort().stream().toList());
    server =
        ClusterServer.start(
            new InetSocketAddress("127.0.0.1", 0),
            (message, offset, length, reply) -> {
              handled.incrementAndGet();
              reply.succeeded(new byte[0]);
            },
            trust,
            guards);
  }

  private String callOnce(ClusterTrust trust) {
    try (GrpcTransport transport = new GrpcTransport(trust)) {
      return call(transport);
    }
  }

  private String call(GrpcTransport transport) {
    CompletableFuture<String> outcome = new CompletableFuture<>();
    transport.call(
        "127.0.0.1:" + server.port(),
        new byte[1],
        1,
        60_000,
        new Reply() {
          @Override
          public void succeeded(byte[] answer) {
            outcome.complete(ANSWERED);
          }

          @Override
          public void failed(String reason) {
            outcome.complete(reason);
          }
        });
    return outcome.join();
  }

  private static ClusterTrust withToken(String token) throws IOException {
    ClusterTrust trust = new ClusterTrust();
    trust.tokens(keyring(token));
    return trust;
  }

  private static Keyring keyring(String token) throws IOException {
    var auth = ConfigLoader.parse("auth: {cluster: {bearer_token: " + token + "}}").auth();
    return Keyring.load(auth.cluster().stream().toList());
  }

  private static ClusterTrust withTls(TlsConfig files, boolean mutual, String serverName)
      throws IOException {
    return new ClusterTrust(
        new PortsTlsConfig.Cluster(files, mutual, Optional.ofNullable(serverName)));
  }
}
