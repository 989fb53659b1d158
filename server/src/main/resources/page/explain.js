import { ask } from "./api.js";
import { byId, h, show } from "./dom.js";
import { notice } from "./widgets.js";

const form = byId("explain-form");
const view = byId("explain-view");

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  try {
    const { lines } = await ask("explain", new FormData(form));
    show(view, h("pre", {}, lines.join("\n")));
  } catch (failure) {
    show(view, notice("bad", failure.message));
  }
});

function choose(select, value) {
  if (![...select.options].some((option) => option.value === value)) {
    select.append(h("option", {}, value));
  }
  select.value = value;
}

export function explain({ series, tenant, type, source }) {
  choose(form.elements.type, type ?? "");
  choose(form.elements.source, source ?? "otlp");
  form.elements.series.value = series;
  form.elements.tenant.value = tenant;
  form.elements.series.focus();
  form.requestSubmit();
}
