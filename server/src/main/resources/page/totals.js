import { byId, h, show } from "./dom.js";
import { compact, count, duration, percent, plural, rate } from "./format.js";

const large = (number) => (number < 1e6 ? count(number) : compact(number));

const tile = (title, value, note, tone) =>
  h(
    "div",
    { class: "card tile" },
    h("h2", {}, title),
    h("strong", { class: tone }, value),
    h("p", { class: "muted" }, note),
  );

function reduction({ input_series: input, output_series: output }) {
  if (input === 0) return tile("Reduction", "–", "once series arrive");
  if (output > input)
    return tile("Growth", percent(output / input - 1), "more series out than in", "warn");
  const ratio =
    output > 0 ? `${rate(input / output)} series in for each one out` : "nothing is written";
  return tile("Reduction", percent(1 - output / input), ratio);
}

function savings({ savings: found, active_seconds: seconds }) {
  return found?.metrics > 0
    ? tile(
        "Could be saved",
        large(found.series),
        `series, in ${plural(found.metrics, "metric")}`,
        "good",
      )
    : tile("Could be saved", "–", `no costly label in the last ${duration(seconds)}`);
}

export function showTotals(report) {
  const { total } = report;
  const ending = report.savings?.ending_series;
  show(
    byId("totals"),
    tile(
      "Series in",
      large(total.input_series),
      `${rate(total.input_samples_per_second)} samples a second`,
    ),
    tile(
      "Series out",
      large(total.output_series),
      ending > 0
        ? `about ${large(Math.max(0, total.output_series - ending))} once new rules have taken effect`
        : `${rate(total.output_samples_per_second)} samples a second`,
      "out",
    ),
    reduction(total),
    savings(report),
  );
}
