// Starts the page, and binds the toolbar and the keys that work everywhere.

import { request } from "./api.js";
import { App } from "./app.js";
import { ask, banner, button, byId, h } from "./dom.js";
import { KEYS } from "./grid_keys.js";
import { bindSearch } from "./search.js";
import { bringIn, startFrom } from "./start.js";

const WATCH_MS = 2000;
const FOCUSABLE = "button:enabled:not([tabindex='-1']), select, input, textarea";

const file = await request("open").catch((error) => {
  const back = button("Choose another", () => location.assign("?study="));
  banner("open", `The study cannot be opened: ${error.message}`, error.status && back);
  throw error;
});
const app = new App(file);
let problemsVisited = 0;

function showKeys() {
  const rows = KEYS.map(([keys, meaning]) => h("tr", null, h("th", null, keys), h("td", null, meaning)));
  ask("Keys", h("table.keys", null, rows), ["Close"]);
}

function turnPage(by) {
  const ids = file.pages.map((page) => page.id);
  app.queue(() => void app.show(ids.at((ids.indexOf(app.draft.view.page) + by) % ids.length)));
}

function nextProblem() {
  app.queue(() => app.problems.length && app.goToProblem(app.problems[problemsVisited++ % app.problems.length]));
}

/** Tab stays within a grid, so this is the way to the rest of the page. */
function nextRegion(by) {
  const all = document.querySelectorAll("header, #bar, .banner, main > :not(.grid), .grid > :is(.heading, .frame), aside, #problems");
  const first = (region) => [...region.querySelectorAll(FOCUSABLE)].find((each) => each.offsetParent);
  const regions = [...all].filter((region) => first(region) || (region.matches("main > section, aside") && region.offsetParent));
  const here = regions.findIndex((region) => region.contains(document.activeElement));
  const next = regions.at((here + by) % regions.length);
  (first(next) ?? Object.assign(next, { tabIndex: -1 })).focus();
}

const save = () => app.files.save();
const step = (way) => app.queue(() => document.querySelector(`[data-step=${way}]`)?.click());

function actionFor({ key, code, ctrlKey, metaKey, altKey, shiftKey }) {
  if ((ctrlKey || metaKey) && !altKey) {
    const isTyping = app.editing || document.activeElement === byId("search");
    const history = isTyping ? {} : { z: () => app.travel(!shiftKey), y: () => app.travel(false) };
    const find = document.querySelector("section.text") ? {} : { f: () => byId("search").focus() };
    return { s: save, ...find, ...history }[key.toLowerCase()];
  }
  if (ctrlKey) return null; // AltGr, with which some keyboards type letters
  if (altKey)
    return { PageDown: () => turnPage(1), PageUp: () => turnPage(-1), KeyN: () => step("Next"), KeyP: () => step("Previous") }[code];
  return { F1: showKeys, F6: () => nextRegion(shiftKey ? -1 : 1), F8: nextProblem }[key];
}

addEventListener("keydown", (event) => {
  const action = !document.querySelector("dialog") && actionFor(event);
  if (!action) return;
  event.preventDefault();
  app.commit();
  action();
});
addEventListener("beforeunload", (event) => {
  if (!app.leaving && (app.draft.dirty || app.editing || app.waiting)) event.preventDefault();
});

addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

const CLICKS = {
  undo: () => app.travel(true),
  redo: () => app.travel(false),
  state: () => app.show("changes"),
  open: () => app.show("start"),
  import: () => byId("upload").click(),
  download: () => app.files.download(),
  "save-as": () => app.files.saveAs(),
  save,
  keys: showKeys,
  side: ({ target }) => {
    const isHidden = document.body.classList.toggle("wide");
    Object.assign(target, { ariaPressed: String(!isHidden), textContent: isHidden ? "Show results" : "Hide results" });
  },
};
for (const [id, onclick] of Object.entries(CLICKS)) byId(id).onclick = onclick;
byId("file").textContent = file.name;
byId("upload").onchange = ({ target }) => target.files.length && bringIn(app, target.files[0]);
bindSearch(app);

async function watch() {
  if (!document.hidden && !app.waiting) await app.queue(() => app.files.watch(), "");
  setTimeout(watch, WATCH_MS);
}

const wanted = new URLSearchParams(location.search).get("start");
if (wanted !== null) history.replaceState(null, "", "?study=");
const { page } = app.draft.view;
await (wanted === null ? app.show(page === "start" ? "" : page) : startFrom(app, wanted));
app.files.showNotes(file.notes);
await app.files.offerRecovery();
watch();
