package dev.weir.cli.kubernetes;

import static dev.weir.common.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.cli.kubernetes.ListWatch.Timing;
import dev.weir.cli.kubernetes.MockApiServer.Fate;
import dev.weir.common.config.KubernetesConfig.Api;
import dev.weir.common.config.KubernetesConfig.StatefulSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class KubernetesMembershipTest {
  private static final StatefulSet SET = new StatefulSet("metrics", "weir", "weir-{index}:8481");
  private static final Duration LONG = Duration.ofMinutes(5);
  private static final Duration SHORT = Duration.ofMillis(10);
  private static final Timing PATIENT = new Timing(LONG, LONG, SHORT);

  @TempDir private Path folder;
  private final List<Integer> sizes = new CopyOnWriteArrayList<>();
  private MockApiServer api;
  private Optional<Path> tokenFile = Optional.empty();
  private KubernetesMembership members;

  @BeforeEach
  void startApiServer() throws IOException {
    api = new MockApiServer(3);
  }

  @AfterEach
  void stop() {
    members.close();
    api.close();
  }

  @Test
  void followsTheReplicaCountAndNotThePodsThatAreReady() throws Exception {
    follow(PATIENT);
    assertThat(members.current().addresses())
        .containsExactly("weir-0:8481", "weir-1:8481", "weir-2:8481");

    api.put("\"replicas\":3", 2);
    api.scale(5);
    api.scale(1);

    awaitSizes(3, 5, 1);
  }

  @ParameterizedTest
  @EnumSource(names = {"END", "BREAK", "GARBLE"})
  void resumesAWatchWhereItStopped(Fate fate) throws Exception {
    follow(PATIENT);
    api.scale(4);
    awaitSizes(3, 4);

    api.inflict(fate);
    api.scale(2);

    awaitSizes(3, 4, 2);
    assertThat(api.requests()).containsExactly("list", "watch 1", "watch 2");
  }

  @Test
  void resumesFromABookmark() throws Exception {
    follow(PATIENT);
    api.bookmark();

    eventually(
        () -> {
          api.inflict(Fate.END);
          assertThat(api.requests()).contains("watch 2");
        });
    assertThat(sizes).containsExactly(3);
  }

  @Test
  void listsAgainWhenItsVersionHasExpired() throws Exception {
    follow(PATIENT);
    api.holdEvents(true);
    api.scale(9);
    api.scale(4);
    api.compact();

    awaitSizes(3, 4);
    eventually(
        () -> assertThat(api.requests()).containsExactly("list", "watch 1", "list", "watch 3"));
  }

  @Test
  void givesUpOnAWatchThatHangs() throws Exception {
    follow(new Timing(Duration.ofSeconds(2), Duration.ofSeconds(2), SHORT));
    synchronized (api) {
      api.inflict(Fate.HANG);
      api.scale(4);
    }

    awaitSizes(3, 4);
  }

  @Test
  void keepsTheRingWhileTheApiServerIsAway() throws Exception {
    follow(PATIENT);
    api.goAway();
    api.scale(4);
    eventually(() -> assertThat(members.trouble()).isPresent());
    members.refresh(SHORT);
    assertThat(members.current().size()).isEqualTo(3);

    api.comeBack();

    awaitSizes(3, 4);
    eventually(() -> assertThat(members.trouble()).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"replicas\":0",
        "\"replicas\":5000",
        "\"replicas\":2,\"ordinals\":{\"start\":7}",
        "\"replicas\":\"many\"",
        "deleted"
      })
  void keepsTheRingWhenTheStatefulSetGivesNone(String spec) throws Exception {
    follow(PATIENT);
    if (spec.equals("deleted")) {
      api.delete();
    } else {
      api.put(spec, 0);
    }
    eventually(() -> assertThat(members.trouble()).isPresent());

    api.scale(4);

    awaitSizes(3, 4);
    eventually(() -> assertThat(members.trouble()).isEmpty());
  }

  @Test
  void refreshFindsWhatTheWatchHasYetToSayAndNothingOlderFollows() throws Exception {
    follow(PATIENT);
    api.holdEvents(true);
    api.scale(9);
    api.scale(1);

    members.refresh(LONG);
    assertThat(sizes).containsExactly(3, 1);

    api.holdEvents(false);
    api.scale(2);
    awaitSizes(3, 1, 2);
  }

  @Test
  void startsFromTheLastRingWhenTheApiServerIsAway() throws Exception {
    follow(PATIENT);
    api.scale(4);
    awaitSizes(3, 4);
    members.close();
    api.goAway();
    api.scale(2);

    open(PATIENT).awaitRing(SHORT, LONG);
    assertThat(members.current().size()).isEqualTo(4);

    api.comeBack();
    eventually(() -> assertThat(members.current().size()).isEqualTo(2));
  }

  @Test
  void prefersTheApiServerToTheLastRing() throws Exception {
    new SavedRingSize(folder, SET).write(7);

    follow(PATIENT);

    assertThat(sizes).containsExactly(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "metrics/weir 1", "metrics/weir 0\n", "other/weir 3\n"})
  void neverGuessesARing(String note) throws Exception {
    Files.writeString(folder.resolve("ring.v1"), note);
    api.refuseWith(403);

    assertThatThrownBy(() -> open(PATIENT).awaitRing(SHORT, SHORT)).isInstanceOf(IOException.class);
  }

  @Test
  void explainsARefusalAndTakesUpANewToken() throws Exception {
    tokenFile = Optional.of(Files.writeString(folder.resolve("token"), "first\n"));
    api.requireToken("first");
    follow(PATIENT);

    api.requireToken("second");
    api.inflict(Fate.END);
    api.scale(4);
    eventually(
        () -> assertThat(members.trouble().orElse("")).contains("401").doesNotContain("first"));
    Files.writeString(tokenFile.get(), "second\n");

    awaitSizes(3, 4);
  }

  private KubernetesMembership open(Timing timing) throws IOException {
    ApiServer server = ApiServer.at(new Api(api.url(), tokenFile, Optional.empty()));
    members = new KubernetesMembership(server, SET, folder, timing);
    return members;
  }

  private void follow(Timing timing) throws Exception {
    open(timing).awaitRing(LONG, LONG);
    members.subscribe(ring -> sizes.add(ring.size()));
    eventually(() -> assertThat(api.openWatches()).isPositive());
  }

  private void awaitSizes(Integer... expected) throws Exception {
    eventually(() -> assertThat(sizes).containsExactly(expected));
  }
}
