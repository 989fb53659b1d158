import { byId, h, show } from "./dom.js";
import { count, percent, rate } from "./format.js";
import { bar, code, empty, muted, table, tag } from "./widgets.js";

const FIRST_POOL = `pools:
  samples_per_second: 100000
  shares:
    - {name: search, match: "team:search", percent: 30}`;

/** The larger part of its allowance that a pool wants, in series or in samples. */
function use({ allowed, wanted }) {
  const part = (field) => (allowed[field] > 0 ? wanted[field] / allowed[field] : 0);
  return Math.max(part("series"), part("samples_per_second"));
}

function against({ allowed, wanted }, field, format) {
  return [format(wanted[field]), allowed[field] > 0 && muted(` of ${format(allowed[field])}`)];
}

function state(load, enforced) {
  if (load.shed.series > 0) {
    const series = `${count(load.shed.series)} series`;
    return enforced ? tag("bad", `shedding ${series}`) : tag("warn", `would shed ${series}`);
  }
  return use(load) > 1 ? tag("warn", "borrowing") : tag("good", "within its share");
}

export function showPools({ pools, pools_enforced: enforced }) {
  const columns = [
    { title: "Pool", cell: (pool) => code(pool.name) },
    { title: "Share", class: "number wide", cell: ({ load }) => percent(load.share) },
    { title: "Series in", class: "number wide", cell: (pool) => count(pool.input_series) },
    {
      title: "Series out",
      class: "number wide",
      cell: ({ load }) => against(load, "series", count),
    },
    {
      title: "Samples/s out",
      class: "number",
      cell: ({ load }) => against(load, "samples_per_second", rate),
    },
    {
      title: "Use of its share",
      class: "wide",
      cell: ({ load }) => bar(use(load), use(load) > 1 ? "warn" : "out"),
    },
    { title: "State", cell: ({ load }) => state(load, enforced) },
  ];
  show(
    byId("pools-view"),
    pools.length === 0
      ? empty(
          "No pools.",
          "They keep one team's flood from crowding out the others, and begin as a dry run:",
          FIRST_POOL,
        )
      : [
          table(columns, pools, { key: (pool) => pool.name }),
          !enforced &&
            h(
              "p",
              { class: "muted" },
              "A dry run: nothing is shed until ",
              code("pools.enforce"),
              " is true.",
            ),
        ],
  );
}
