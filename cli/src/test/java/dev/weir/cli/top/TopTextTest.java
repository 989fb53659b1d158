package dev.weir.cli.top;

import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.cli.usage.UsageRig;
import dev.weir.cli.usage.report.ProcessStatus;
import org.junit.jupiter.api.Test;

class TopTextTest {
  @Test
  void showsTheLargestMetricsThenTheAdvice() throws Exception {
    UsageRig rig =
        new UsageRig("")
            .send(1200, i -> "logins{pod=%d,user=%d}".formatted(i % 2, i / 2))
            .send("up");

    assertThat(String.join("\n", TopText.lines(rig.report())))
        .startsWith("Series: 1,201 in, 601 out.")
        .containsPattern("logins +1,200 +600 +[\\d,.]+  user 600, pod 2 \\(dropped\\)\nup +1 +1")
        .endsWith(
            """
            logins: drop user to save about 599 of 600 series. Add to rules:
              # It is a gauge, and the series that become one will be summed. If its values do not add up, give the rule an aggregate such as max or mean.
              - name: trim-logins
                match: __name__:logins
                without: [instance, pod, host, user]

            This advice is blind: Weir knows no queries. Name them in impact.paths, or use weir advise.""");
  }

  @Test
  void sendersTextCannotSteerTheTerminal() throws Exception {
    String rightToLeft = Character.toString(0x202e);
    UsageRig rig = new UsageRig("").send("up{team=\"\u001b[2J\\nx" + rightToLeft + "\"}");

    assertThat(TopText.lines(rig.report()))
        .allMatch(line -> line.matches("[ -~]*"))
        .anyMatch(line -> line.matches(".u001b\\[2J.u000ax.u202e .*"));
  }

  @Test
  void marksAMetricThatOverflows() throws Exception {
    UsageRig rig = new UsageRig("").send("boom", "calm");
    rig.overflows.add(new ProcessStatus.Overflow("", "boom", 1));

    assertThat(TopText.lines(rig.report()))
        .filteredOn(line -> line.contains("(limit)"))
        .singleElement()
        .asString()
        .startsWith("boom");
  }

  @Test
  void saysSoWhenNothingHasArrived() throws Exception {
    assertThat(TopText.lines(new UsageRig("").report())).contains("No series have arrived lately.");
  }
}
