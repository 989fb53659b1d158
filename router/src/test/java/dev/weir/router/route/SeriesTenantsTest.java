package dev.weir.router.route;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SeriesTenantsTest {
  private static final String BY_TEAM =
      "{tenant: {default: rest, label: team}, drop_labels: [team]}";

  @Test
  void defaultIsForRequestsWithoutATenantAndRulesSeeIt() {
    var rig = new RouteRig("{tenant: {default: rest}, rules: [{tenant: rest, by: []}]}");

    assertThat(rig.send("x{a=1}").samples())
        .extracting("tenant", "output")
        .containsExactly(tuple("rest", "x"));
    rig.tenant = "red";
    assertThat(rig.send("x{a=1}").samples())
        .extracting("tenant", "output")
        .containsExactly(tuple("red", "x{a=1}"));
  }

  @Test
  void pointsOfOneMetricGoToTheirOwnTenantsAndTheirRules() {
    var rig = new RouteRig("{tenant: {label: team}, rules: [{tenant: blue, by: []}]}");

    rig.begin();
    rig.metric("x");
    for (String point : new String[] {"team=red", "team=blue", "a=1", "team=red,a=2"}) {
      rig.point(point);
      rig.ingest.number(1);
    }

    assertThat(rig.finish().samples())
        .extracting("tenant", "output")
        .containsExactlyInAnyOrder(
            tuple("red", "x{team=red}"),
            tuple("blue", "x"),
            tuple("", "x{a=1}"),
            tuple("red", "x{a=2,team=red}"));
  }

  @Test
  void resourceAttributeNamesTheTenantWithoutBecomingALabel() {
    var rig = new RouteRig("tenant: {label: team}");

    assertThat(rig.send("<~team=red>x", "<~team=blue>x").samples())
        .extracting("tenant", "output")
        .containsExactlyInAnyOrder(tuple("red", "x"), tuple("blue", "x"));
  }

  @Test
  void labelCannotMoveARequestThatHasATenant() {
    var rig = new RouteRig(BY_TEAM);
    rig.tenant = "red";

    assertThat(rig.send("x{team=blue}").samples()).extracting("tenant").containsExactly("red");
  }

  @Test
  void labelChoosesOnlyAmongTheTenantsAllowed() {
    var rig = new RouteRig(BY_TEAM);
    assertThat(rig.send("x{team=green}", "x").samples())
        .extracting("tenant")
        .containsExactlyInAnyOrder("green", "rest");

    rig.tenant = "red|blue";
    assertThat(rig.send("x{team=blue}", "x{team=green}", "x{team=re}", "x").samples())
        .extracting("tenant")
        .containsExactly("blue");
    assertThat(rig.receipt.rejectedPoints()).isEqualTo(3);
    assertThat(rig.dropped()).isEqualTo("forbidden_tenant=3");
  }

  @Test
  void reloadThatRemovesTheLabelDoesNotWidenARequestUnderWay() {
    var rig = new RouteRig("tenant: {default: rest}");
    rig.tenant = "red|blue";

    assertThat(rig.send("x{team=red}").samples()).isEmpty();
  }

  @Test
  void valueThatMimirWouldRefuseCostsOnlyItsSeries() {
    var rig = new RouteRig(BY_TEAM);

    assertThat(rig.send("x{team=..}", "x{team=a|b}", "x{team=é}", "x{team=red}").samples())
        .extracting("tenant")
        .containsExactly("red");
    assertThat(rig.dropped()).isEqualTo("invalid_tenant=3");
    assertThat(rig.receipt.message()).contains("tenant.label");
  }

  @Test
  void moreTenantsThanTheCachesHoldAreKeptApart() {
    var rig = new RouteRig(BY_TEAM);

    rig.begin();
    rig.metric("x");
    for (int i = 0; i < 20_000; i++) {
      rig.point("team=t" + i);
      rig.ingest.number(1);
    }

    assertThat(
            rig.finish().samples().stream()
                .map(sample -> sample.tenant() + sample.output())
                .sorted())
        .isEqualTo(IntStream.range(0, 20_000).mapToObj(i -> "t" + i + "x").sorted().toList());
  }
}
