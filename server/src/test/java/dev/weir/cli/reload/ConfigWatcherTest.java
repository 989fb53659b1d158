package dev.weir.cli.reload;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.config.ConfigException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConfigWatcherTest {
  @TempDir Path folder;
  private final List<String> reloads = new ArrayList<>();
  private ConfigSource source;
  private ConfigWatcher watcher;

  @Test
  void editIsLoadedOnceItHasStoodStillForAPoll() throws IOException {
    Path file = watchPlainFile();

    Files.writeString(file, "interval: 20s");
    poll(1);
    Files.writeString(file, "interval: 300s");
    poll(1);
    assertThat(reloads).isEmpty();

    poll(5);
    assertThat(reloads).containsExactly("300s");
  }

  @Test
  void mistakeIsReportedOnceAndItsMendingIsNoticed() throws IOException {
    Path file = watchPlainFile();

    Files.writeString(file, "intreval: 20s");
    poll(5);
    Files.writeString(file, "interval: 300s");
    poll(5);

    assertThat(reloads).containsExactly("refused", "300s");
  }

  @Test
  void fileThatIsBeingRewrittenIsLeftAlone() throws IOException {
    Path file = watchPlainFile();

    Files.writeString(file, "");
    poll(5);
    Files.delete(file);
    poll(5);

    assertThat(reloads).isEmpty();
  }

  @Test
  void editThatASignalHasLoadedIsNotLoadedAgain() throws IOException {
    Files.writeString(watchPlainFile(), "interval: 20s");
    source.load();

    poll(5);

    assertThat(reloads).isEmpty();
  }

  @Test
  void configMapSwapIsNoticedThoughSizeAndTimeStayTheSame() throws IOException {
    Path first = publish("..v1", "interval: 10s");
    watch(Files.createSymbolicLink(folder.resolve("weir.yaml"), Path.of("..data/weir.yaml")));

    Path second = publish("..v2", "interval: 20s");
    Files.setLastModifiedTime(second, Files.getLastModifiedTime(first));
    poll(2);

    assertThat(reloads).containsExactly("20s");
  }

  /** As the kubelet does it. */
  private Path publish(String version, String text) throws IOException {
    Path file = Files.createDirectory(folder.resolve(version)).resolve("weir.yaml");
    Files.writeString(file, text);
    Path link = Files.createSymbolicLink(folder.resolve("..data_tmp"), Path.of(version));
    Files.move(link, folder.resolve("..data"), ATOMIC_MOVE);
    return file;
  }

  private Path watchPlainFile() throws IOException {
    return watch(Files.writeString(folder.resolve("weir.yaml"), "interval: 1s"));
  }

  private Path watch(Path file) {
    source = new ConfigSource(file);
    source.load();
    watcher = new ConfigWatcher(source, this::reload);
    poll(3);
    return file;
  }

  private void reload() {
    try {
      reloads.add(source.load().interval().toSeconds() + "s");
    } catch (ConfigException e) {
      reloads.add("refused");
    }
  }

  private void poll(int times) {
    for (int i = 0; i < times; i++) {
      watcher.doWork();
    }
  }
}
