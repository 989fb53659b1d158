// Fetches the usage every few seconds, and hands it to each section.

import "./theme.js";
import { ask } from "./api.js";
import { showChart } from "./chart.js";
import { byId, show } from "./dom.js";
import { showDrops } from "./drops.js";
import { clock } from "./format.js";
import { query, showMetrics, startMetrics } from "./metrics.js";
import { showPools } from "./pools.js";
import { showRing } from "./ring.js";
import { showRules } from "./rules.js";
import { showShares } from "./shares.js";
import { showTotals } from "./totals.js";
import { notice, tag } from "./widgets.js";

const REFRESH_MILLIS = 3000;
const SECTIONS = [
  showTotals,
  showChart,
  showMetrics,
  showShares,
  showRules,
  showPools,
  showDrops,
  showRing,
];

let report;
let failure;
let paused = false;
let round = 0;
let timer;

function state() {
  if (paused) return tag("muted", "paused");
  if (failure) return tag("bad", "no answer");
  return report?.partial ? tag("warn", "partial") : tag("good", "live");
}

function showState() {
  show(byId("state"), state());
  show(
    byId("notices"),
    failure
      ? notice(
          "bad",
          failure.message,
          report && ` These figures are from ${clock(report.time_millis)}.`,
        )
      : report?.notes.map((note) => notice("warn", note)),
  );
}

async function refresh() {
  clearTimeout(timer);
  const ownRound = ++round;
  const outcome = await ask("usage", query).catch((error) => error);
  if (ownRound !== round) return;
  if (!paused && !document.hidden) timer = setTimeout(refresh, REFRESH_MILLIS);
  failure = outcome instanceof Error ? outcome : undefined;
  if (!failure) {
    report = outcome;
    for (const section of SECTIONS) section(report);
  }
  showState();
}

byId("pause").addEventListener("click", (event) => {
  paused = !paused;
  event.target.textContent = paused ? "Resume" : "Pause";
  clearTimeout(timer);
  showState();
  if (!paused) refresh();
});

document.addEventListener("visibilitychange", () => {
  if (!document.hidden && !paused) refresh();
});

startMetrics(refresh);
refresh();
