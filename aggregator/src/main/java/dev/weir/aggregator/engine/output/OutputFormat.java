package dev.weir.aggregator.engine.output;

import dev.weir.aggregator.engine.limit.Account;
import dev.weir.aggregator.engine.limit.Standing;
import dev.weir.aggregator.engine.rollup.Plan;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.Recipe;
import org.jspecify.annotations.Nullable;

/** An output in saved state, without the metric and the plan that many share. */
final class OutputFormat {
  private OutputFormat() {}

  static void save(Output output, ByteWriter out, boolean withLabels, boolean compact) {
    out.putLong(output.identity());
    out.putU16(output.slot());
    if (withLabels) {
      out.putVarint(output.labelsLength());
      output.writeLabels(out);
    }
    out.putLong(output.closedMillis);
    out.putLong(output.activeMillis);
    out.putLong(output.formerKindMillis());
    out.putInt(output.bornSeconds);
    out.putByte(output.standing().ordinal());
    out.putBoolean(output.live);
    out.putBoolean(output.hasState());
    if (output.hasState()) {
      output.rollup().save(out, compact);
    }
    Output replaced = output.succession == null ? null : output.succession.replaced;
    out.putBoolean(replaced != null);
    if (replaced != null) {
      replaced.metric().save(out);
      out.putSized(replaced.plan().recipe().encode());
      save(replaced, out, true, compact);
    }
  }

  /** The labels are null if they were saved with it. */
  static Output load(
      ByteReader in, byte @Nullable [] labels, Metric metric, Plan plan, Account account) {
    Output output =
        new Output(
            in.getLong(),
            in.getU16(),
            labels == null ? in.getSized() : labels,
            metric,
            plan,
            account);
    output.closedMillis = in.getLong();
    output.activeMillis = in.getLong();
    long formerKindMillis = in.getLong();
    if (formerKindMillis != 0) {
      output.succession().formerKindMillis = formerKindMillis;
    }
    output.bornSeconds = in.getInt();
    Standing standing = in.getOneOf(Standing.values());
    output.live = in.getBoolean();
    if (in.getBoolean()) {
      output.rollup = plan.newRollup(0);
      output.rollup.load(in);
    }
    if (in.getBoolean()) {
      Metric formerMetric = Metric.load(in);
      byte[] recipe = in.getSized();
      Plan formerPlan = new Plan(Recipe.decode(recipe, 0, recipe.length));
      output.succession().replaced = load(in, null, formerMetric, formerPlan, account);
    }
    output.stand(standing);
    return output;
  }
}
