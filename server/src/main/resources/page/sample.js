// The live sample. Routers look for a filter only while this keeps asking for it.

import { ask } from "./api.js";
import { byId, h, onClick, show } from "./dom.js";
import { explain } from "./explain.js";
import { clock } from "./format.js";
import { code, empty, muted, notice, tag } from "./widgets.js";

const POLL_MILLIS = 1500;

const form = byId("sample-form");
const view = byId("sample-view");
const stopButton = byId("sample-stop");
let round = 0;

/** A bare word is taken as part of a metric's name. */
function filterOf(text) {
  return /^[\w.]+$/.test(text) ? `__name__:*${text.replaceAll(".", "_")}*` : text;
}

function row({ time_millis: millis, tenant, series, type, source }) {
  return h(
    "li",
    { "data-key": `${tenant} ${series}` },
    muted(clock(millis), " "),
    tenant && [tag("muted", tenant), " "],
    h(
      "button",
      {
        type: "button",
        class: "plain",
        title: "Explain this series",
        "data-series": series,
        "data-tenant": tenant,
        "data-type": type,
        "data-source": source,
      },
      code(series),
    ),
    type && muted(` ${type} from ${source}`),
  );
}

function list(series) {
  return series.length > 0
    ? h("ul", { class: "series" }, series.map(row))
    : empty(
        "Watching.",
        "Series that fit appear as they arrive; many senders report once a minute.",
      );
}

async function poll(match, ownRound) {
  if (ownRound !== round) return;
  if (!document.hidden) {
    const { series, failure } = await ask("sample", { match }).catch((error) => ({
      failure: error,
    }));
    if (ownRound !== round) return;
    if (failure?.isMistake) {
      stop();
      show(view, notice("bad", failure.message));
      return;
    }
    show(view, failure ? notice("warn", failure.message, " Trying again.") : list(series));
  }
  setTimeout(poll, POLL_MILLIS, match, ownRound);
}

function stop() {
  round++;
  stopButton.hidden = true;
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  stopButton.hidden = false;
  poll(filterOf(form.elements.match.value.trim()), ++round);
});

stopButton.addEventListener("click", () => {
  stop();
  form.elements.match.focus();
  if (!view.querySelector("ul")) show(view);
});

onClick(view, "series", (_, button) => explain(button.dataset));

export function watch(filter) {
  form.elements.match.value = filter;
  form.elements.match.focus();
  form.requestSubmit();
}
