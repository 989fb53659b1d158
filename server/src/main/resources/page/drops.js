import { byId, h, show } from "./dom.js";
import { count } from "./format.js";
import { code, empty, muted, table } from "./widgets.js";

const COLUMNS = [
  {
    title: "Reason",
    cell: (drop) => [code(drop.reason), h("p", { class: "muted" }, drop.meaning)],
  },
  { title: "Samples", class: "number", cell: (drop) => count(drop.samples) },
  {
    title: "A recent example",
    cell: (drop) => (drop.example ? code(drop.example) : muted("none")),
  },
];

export function showDrops({ drops }) {
  show(
    byId("drops-view"),
    drops.length > 0
      ? table(COLUMNS, drops, { key: (drop) => drop.reason })
      : empty(
          "Nothing has been dropped.",
          "Dropped samples are counted here by reason, each with an example.",
        ),
  );
}
