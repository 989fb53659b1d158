// Light or dark: the system's choice, until the user makes one.

import { byId } from "./dom.js";

const KEY = "weir-theme";
const root = document.documentElement;
const button = byId("theme");
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : prefersDark.matches);

function label() {
  button.textContent = isDark() ? "Light" : "Dark";
}

/** Where the browser refuses storage, a choice lasts until the page is closed. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

const stored = withStorage((storage) => storage.getItem(KEY));
if (stored) root.dataset.theme = stored;
label();

prefersDark.addEventListener("change", label);
button.addEventListener("click", () => {
  root.dataset.theme = isDark() ? "light" : "dark";
  withStorage((storage) => storage.setItem(KEY, root.dataset.theme));
  label();
});
