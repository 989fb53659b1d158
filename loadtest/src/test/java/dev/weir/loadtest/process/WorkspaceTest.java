package dev.weir.loadtest.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkspaceTest {
  @TempDir Path parent;

  @Test
  void closingEndsEvenAFrozenProcessAndRemovesTheFiles() {
    Child child;
    try (var workspace = Workspace.under(parent, false)) {
      child = workspace.start("sleeper", List.of("sleep", "600"), Map.of());
      child.freeze();
      child.requireAlive();
    }

    assertThatThrownBy(child::requireAlive).hasMessageStartingWith("sleeper exited");
    assertThat(parent).isEmptyDirectory();
  }

  @Test
  void processThatDiesBeforeItIsReadyIsReportedWithItsLog() {
    try (var workspace = Workspace.under(parent, false)) {
      Child child = workspace.start("router", List.of("sh", "-c", "echo oops; exit 3"), Map.of());

      assertThatThrownBy(() -> child.awaitReady(Loopback.freePort(), "/-/ready"))
          .isInstanceOf(RunFailure.class)
          .hasMessage("router exited with status 3. Its log ends:\n  oops");
    }
  }
}
