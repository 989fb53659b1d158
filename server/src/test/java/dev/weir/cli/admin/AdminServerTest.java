package dev.weir.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.weir.cli.reload.ReloadResult;
import dev.weir.cli.reload.ReloadResult.Status;
import dev.weir.cli.usage.Insight;
import dev.weir.common.Http;
import dev.weir.common.config.Address;
import java.io.IOException;
import java.util.Optional;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdminServerTest {
  private static final FakeProcess PROCESS = new FakeProcess();
  private static AdminServer server;
  private static Http http;

  @BeforeAll
  static void start() throws IOException {
    server = AdminServer.start(new Address("127.0.0.1", 0), PROCESS);
    http = new Http(server.port());
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @CsvSource({"false, 503", "true, 200"})
  void isHealthyWhetherOrNotItIsReady(boolean ready, int status) {
    PROCESS.ready = ready;

    assertThat(http.get("/-/ready").status()).isEqualTo(status);
    assertThat(http.get("/-/healthy").status()).isEqualTo(200);
  }

  @ParameterizedTest
  @CsvSource({"APPLIED, 200", "REFUSED, 400", "UNAVAILABLE, 503"})
  void reloadAnswersWithItsOutcome(Status outcome, int status) {
    PROCESS.outcome = outcome;

    assertThat(http.post("/-/reload", "application/x-www-form-urlencoded", ""))
        .isEqualTo(new Http.Answer(status, "why\n"));
  }

  @Test
  void reloadNeedsPost() {
    assertThat(http.get("/-/reload").status()).isEqualTo(405);
  }

  @Test
  void metricsAreServedWhateverTheScraperPrefers() {
    assertThat(http.get("/metrics", "Accept", "application/openmetrics-text;version=1.0.0"))
        .isEqualTo(new Http.Answer(200, "up{city=\"Zürich\"} 1\n"));
  }

  @Test
  void processWithoutRollupsSaysWhoHasThem() {
    Http.Answer answer = http.get("/rollups");

    assertThat(answer.status()).isEqualTo(404);
    assertThat(answer.body()).contains("remote_write");
  }

  @Test
  void portInUseIsAnIoException() {
    assertThatIOException()
        .isThrownBy(() -> AdminServer.start(new Address("127.0.0.1", server.port()), PROCESS));
  }

  private static final class FakeProcess implements Administered {
    volatile boolean ready;
    volatile Status outcome = Status.APPLIED;

    @Override
    public boolean ready() {
      return ready;
    }

    @Override
    public ReloadResult reload() {
      return new ReloadResult(outcome, "why");
    }

    @Override
    public String metrics() {
      return "up{city=\"Zürich\"} 1\n";
    }

    @Override
    public Optional<Insight> insight() {
      return Optional.empty();
    }

    @Override
    public Optional<String> rollups() {
      return Optional.empty();
    }
  }
}
