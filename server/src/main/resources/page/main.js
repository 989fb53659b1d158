// Fetches the usage every few seconds, and hands it to each section.

import "./theme.js";
import { ask } from "./api.js";
import { showChart } from "./chart.js";
import { byId, show } from "./dom.js";
import { showDrops } from "./drops.js";
import { clock, plural } from "./format.js";
import { showGateways } from "./gateway.js";
import { query, showMetrics, startMetrics } from "./metrics.js";
import { showPools } from "./pools.js";
import { showProblems } from "./problems.js";
import { knowQueries } from "./queries.js";
import { showRing } from "./ring.js";
import { showRules } from "./rules.js";
import { showShares } from "./shares.js";
import { showTotals } from "./totals.js";
import { notice, tag } from "./widgets.js";

const REFRESH_MILLIS = 3000;
const SECTIONS = [
  showProblems,
  knowQueries,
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
let failingMillis;
let paused = false;
let round = 0;
let timer;

function state() {
  if (paused) return tag("muted", "paused");
  if (failure) return tag("bad", "no answer");
  if (!report) return undefined;
  const severe = report.problems.filter((problem) => problem.severe).length;
  const mild = report.problems.length - severe;
  const tags = [
    severe > 0 && tag("bad", plural(severe, "problem")),
    mild > 0 && tag("warn", plural(mild, "warning")),
    report.partial && tag("warn", "partial"),
  ].filter(Boolean);
  return tags.length > 0 ? tags.map((each) => [each, " "]) : tag("good", "live");
}

function showState() {
  show(byId("state"), state());
  show(
    byId("notices"),
    failure
      ? notice(
          "bad",
          failure.message,
          ` That has been so since ${clock(failingMillis)}; see whether Weir's processes are running.`,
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
  // A gateway by itself has no usage, which is no failure.
  const alone = showGateways();
  if (outcome instanceof Error && !report && (await alone)) {
    show(byId("state"), tag("good", "live"));
    return;
  }
  if (!failure) failingMillis = Date.now();
  failure = outcome instanceof Error ? outcome : undefined;
  const isFirst = !report;
  if (!failure) {
    report = outcome;
    for (const section of SECTIONS) section(report);
  }
  showState();
  // The browser went to the section while those above it were still empty.
  if (isFirst && report && location.hash) byId(location.hash.slice(1))?.scrollIntoView();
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
