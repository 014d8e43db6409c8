// Starting a study, opening one, and bringing a file in.

import { request, upload } from "./api.js";
import { askFor, button, byId, h, say } from "./dom.js";
import { written } from "./files.js";

/** The first page. */
export function start({ folder, files, more }, app) {
  const { file, draft } = app;
  const isBlank = !draft.text && !draft.saved.text;
  const begin = (name) => (isBlank ? startFrom(app, name) : app.leave({ study: "", start: name }));
  const tile = (title, text, act, look = "") => button([h("b", null, title), text], act, `tile.${look}`);
  const row = ({ name, kind, changed }) =>
    h(
      "li",
      null,
      button(
        [h("b", null, name), h("small", null, kind), h("small", null, changed)],
        () => (kind === "study" ? app.leave({ study: name }) : bringIn(app, name)),
        "bare",
      ),
    );
  return h(
    "section.start",
    null,
    h("h1", null, "How reliable must each safety function be?"),
    h("p.help", null, isBlank && !file.unnamed ? `${file.name} is written when you first save.` : "Nothing is written until you save."),
    h(
      "div.tiles",
      null,
      tile("Start a new study", "An empty LOPA worksheet, ready to be typed in.", () => begin(""), "first"),
      tile("Bring in a file", "Your own LOPA or HAZOP sheet, a SIF register, or an Open PHA file.", () => byId("upload").click()),
    ),
    h("h2", null, "Open", h("small", null, folder)),
    files.length ? h("ul.files", null, files.map(row)) : h("p.help", null, "This folder has no study or sheet yet."),
    more > 0 && h("p.help", null, `${more} older files are not listed.`),
    h("h2", null, "Or try an example"),
    h("div.examples", null, ...file.examples.map(([name, title]) => button(title, () => begin(name), "link"))),
  );
}

export function startFrom(app, name) {
  app.queue(async () => app.draft.change((await request("start", { name })).text));
  return app.show(name ? "overview" : "worksheet");
}

/** Show how a file is read: one from anywhere on this machine, or one of the folder by its name. */
export function bringIn(app, file) {
  byId("upload").value = "";
  const name = file.name ?? file;
  return app.queue(async () => {
    const held = await (file.name ? upload(file) : request("pick_file", { name }));
    if (held.is_study) return app.leave({ study: name });
    app.draft.view = { page: "import", picks: held.picks };
    await app.load();
    app.focusPage();
  }, `${name} was not brought in`);
}

/** What the buttons of that page do. */
export const IMPORT_ACTS = {
  take: (app, { replace }) =>
    app.queue(async () => {
      const { draft } = app;
      const { text } = await draft.ask("take_upload", { view: draft.view, replace });
      draft.view = { page: "worksheet", picks: {} };
      draft.change(text);
      await app.load();
      app.focusPage();
      say("Check the figures, then save. Undo takes all of it back.");
    }, "Not brought in"),

  async saveMapping(app, { name: value }) {
    const fields = [{ key: "name", label: "Its name", value, needed: true }];
    const about = "The next sheet of this kind can then be read in the same way, here or by silforge run --mapping.";
    const { name } = (await askFor("Save this mapping", fields, "Save", about)) ?? {};
    if (!name) return;
    await app.queue(async () => {
      const saved = await written(name, (replace) => request("save_mapping", { view: app.draft.view, name, replace }));
      if (saved) say(`Saved ${saved.place}.`);
      await app.load();
    }, "Not saved");
  },

  async useMapping(app, { names: options }) {
    const { name } = (await askFor("Use a saved mapping", [{ key: "name", label: "Mapping", options }], "Use")) ?? {};
    if (!name) return;
    await app.queue(async () => {
      app.draft.view.picks = (await request("pick_file", { name })).picks;
      await app.load();
    });
  },
};
