package dev.weir.cli.reload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.metrics.SelfMetrics;
import dev.weir.cli.reload.ReloadResult.Status;
import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigException;
import dev.weir.common.mistake.ConfigProblem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReloaderTest {
  private final Part lenient = new Part(Long.MAX_VALUE);
  private final Part picky = new Part(100);
  private final SelfMetrics metrics = new SelfMetrics();
  private Path file;
  private Reloader reloader;

  @BeforeEach
  void start(@TempDir Path folder) throws IOException {
    file = Files.writeString(folder.resolve("weir.yaml"), "interval: 10s");
    ConfigSource source = new ConfigSource(file);
    reloader = new Reloader(source, source.load(), List.of(lenient, picky), () -> 0);
    reloader.addTo(metrics);
  }

  @Test
  void goodFileReachesEveryPart() throws IOException {
    assertThat(reload("interval: 20s").status()).isEqualTo(Status.APPLIED);

    assertThat(List.of(lenient.seconds, picky.seconds)).containsOnly(20L);
    assertThat(metrics.scrape()).contains("weir_config_reloads_total{result=\"applied\"} 1.0");
  }

  @Test
  void typoChangesNothingAndShowsUntilItIsMended() throws IOException {
    ReloadResult result = reload("interval: 20s\nstale_aftr: 1m");

    assertThat(result.status()).isEqualTo(Status.REFUSED);
    assertThat(result.message()).contains("weir.yaml:2", "stale_aftr", "stale_after");
    assertThat(lenient.seconds).isEqualTo(10);
    assertThat(metrics.scrape()).contains("\nweir_config_last_reload_successful 0.0");

    reload("interval: 20s");
    assertThat(metrics.scrape()).contains("\nweir_config_last_reload_successful 1.0");
  }

  @Test
  void onePartsRefusalKeepsTheOthersAsTheyWere() throws IOException {
    assertThat(reload("interval: 200s").message()).contains("is too long");

    assertThat(lenient.seconds).isEqualTo(10);
  }

  @Test
  void keysThatNeedARestartAreNamedUntilTheyAreChangedBack() throws IOException {
    String moved = "data_dir: elsewhere\nlisten: {admin: '127.0.0.1:9'}\ninterval: ";
    for (long seconds : List.of(20, 30)) {
      assertThat(reload(moved + seconds + "s").message())
          .endsWith("restart: listen.admin, data_dir.");
      assertThat(lenient.seconds).isEqualTo(seconds);
    }
    assertThat(metrics.scrape()).contains("\nweir_config_keys_awaiting_restart 2.0");

    assertThat(reload("interval: 30s").message()).doesNotContain("restart");
  }

  @Test
  void missingFileIsRefused() throws IOException {
    Files.delete(file);

    assertThat(reloader.reload().status()).isEqualTo(Status.REFUSED);
  }

  @Test
  void processWithoutAFileHasNothingToReload() {
    var fileless =
        new Reloader(new ConfigSource(null), Config.defaults(), List.of(lenient), () -> 0);

    assertThat(fileless.reload().message()).contains("--config");
    assertThat(lenient.seconds).isEqualTo(10);
  }

  @Test
  void nothingIsAppliedOnceDrainingHasBegun() throws IOException {
    reloader.close();

    assertThat(reload("interval: 20s").status()).isEqualTo(Status.UNAVAILABLE);
    assertThat(lenient.seconds).isEqualTo(10);
  }

  private ReloadResult reload(String text) throws IOException {
    Files.writeString(file, text);
    return reloader.reload();
  }

  private static final class Part implements Reloadable {
    private final long maxSeconds;
    long seconds = 10;

    Part(long maxSeconds) {
      this.maxSeconds = maxSeconds;
    }

    @Override
    public Runnable prepare(Config next) {
      if (next.interval().toSeconds() > maxSeconds) {
        throw new ConfigException(
            List.of(new ConfigProblem("weir.yaml", 1, "interval", "is too long", "shorten it")));
      }
      return () -> seconds = next.interval().toSeconds();
    }

    @Override
    public List<FixedKey> fixedKeys() {
      return List.of(new FixedKey("data_dir", Config::dataDir));
    }
  }
}
