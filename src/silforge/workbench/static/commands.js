// What a button or a link does. The server describes it as plain data.

import { askFor } from "./dom.js";
import { IMPORT_ACTS } from "./start.js";

const ACTS = {
  ...IMPORT_ACTS,
  save: (app) => app.files.save(),
  revert: (app) => app.replace(app.draft.saved.text),
  fetch: (app, { name }) => app.files.fetch(name),
};

export function perform(app, command) {
  const { go, pick, edits, ask, act } = command;
  app.commit();
  if (go) return (command.here && app.goToCell(go.focus, go.focus.length)) || app.show(go.page, go.focus, go.picks);
  if (pick) return app.pick(pick);
  if (edits) return app.edit(() => edits);
  return ask ? askThen(app, ask) : ACTS[act](app, command);
}

/** Ask for some fields, which then are picks, or the id and the cells of an edit. `then` picks the item that it names. */
async function askThen(app, { title, about, fields, verb, pick, edit, cells = [], each = [cells], then }) {
  const picks = app.picks;
  const filled = fields.map((field) => (field.pick ? { ...field, value: picks[field.pick] } : field));
  const given = await askFor(title, filled, verb ?? (edit?.action === "rename" ? "Rename" : "Add"), about);
  if (!given) return;
  if (pick) return app.pick({ ...pick, ...given });
  const { "": text = "", ...others } = given;
  const typed = Object.entries(others).map(([key, value]) => [[key], value]);
  return app.edit(() => {
    if (then) app.draft.view.picks[then] = text.trim();
    return each.map((fixed) => ({ ...edit, text, cells: [...fixed, ...typed] }));
  });
}
