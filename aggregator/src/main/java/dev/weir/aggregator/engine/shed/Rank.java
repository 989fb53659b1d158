package dev.weir.aggregator.engine.shed;

import dev.weir.aggregator.engine.output.Output;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * The outputs of one pool and priority. The newest are shed first, so a flood takes the harm
 * itself, and the same outputs are chosen from window to window.
 */
final class Rank {
  private static final Comparator<Output> OLDEST_FIRST = Comparator.comparingLong(Rank::place);

  private final List<Output> outputs = new ArrayList<>();
  private boolean sorted;
  private int keptCount;
  private double series;
  private double samplesPerSecond;

  void add(Output output) {
    outputs.add(output);
    keptCount++;
    series += output.series();
    samplesPerSecond += output.samplesPerSecond();
  }

  /** What the outputs that are not shed cost. */
  Load kept() {
    return keptCount == 0 ? Load.NONE : new Load(series, samplesPerSecond);
  }

  /** Sheds until the rest fit. */
  void cut(Load bound) {
    while (keptCount > 0 && !kept().fits(bound)) {
      if (!sorted) {
        outputs.sort(OLDEST_FIRST);
        sorted = true;
      }
      // The series of one histogram have one place, and go together.
      long place = place(outputs.get(keptCount - 1));
      while (keptCount > 0 && place(outputs.get(keptCount - 1)) == place) {
        Output output = outputs.get(--keptCount);
        series -= output.series();
        samplesPerSecond -= output.samplesPerSecond();
      }
    }
  }

  void silenceShed() {
    outputs.subList(keptCount, outputs.size()).forEach(output -> output.shed(true));
  }

  private static long place(Output output) {
    return output.bornSeconds() << Character.SIZE | output.slot();
  }
}
