// Saving, conflicts, recovery, downloads, and bringing a file in.

import { fetchFile, request, upload } from "./api.js";
import { ask, banner, button, byId, h, say, tell } from "./dom.js";

const CONFLICT = 409;
const REFUSED = 422;
const DOWNLOADS = {
  "Report, PDF": ["report.pdf", "-report.pdf"],
  "Report, Word": ["report.docx", "-report.docx"],
  "Report, HTML": ["report", "-report.html"],
  "SRS, PDF": ["srs.pdf", "-srs.pdf"],
  "SRS, Word": ["srs.docx", "-srs.docx"],
  "Study workbook": ["workbook", ".xlsx"],
  "Results workbook": ["results", "-results.xlsx"],
};

export class Files {
  unreadable = false; // the file on disk, so the page may be behind it
  #agreed = false; // to having the workbook written anew

  constructor(app) {
    this.app = app;
    this.draft = app.draft;
    this.stem = app.file.name.replace(/\.\w+$/, "");
  }

  async save() {
    const { app, draft } = this;
    if (app.file.workbook && draft.saved.stamp && !this.#agreed) {
      const warning =
        "The workbook is written anew from the study, without the sheets, formulas and formatting that you added in " +
        "Excel. Those stay in a backup copy, which is put beside it.";
      this.#agreed = (await ask("Save the workbook?", h("p", null, warning), ["Save", "Cancel"])) === "Save";
      if (!this.#agreed) return;
    }
    await app.queue(async () => {
      const { text } = draft;
      if (!draft.dirty) return say("There is nothing new to save.");
      try {
        const { stamp, note } = await request("save", { text, stamp: draft.saved.stamp });
        draft.saved = { text, stamp };
        say(note || (app.problems.length ? "Saved, with errors still to mend." : `Saved ${app.file.name}.`));
      } catch (error) {
        if (error.status !== CONFLICT) throw error;
        say("Not saved: the file has changed.");
        this.#conflict(true);
      }
      await app.load();
    }, "Not saved");
  }

  /** Follow the file while there is nothing to lose; otherwise say that it has changed. */
  async watch() {
    let reason = "";
    await this.#follow().catch((error) => {
      if (error.status !== REFUSED) throw error;
      reason = error.message.split("\n")[0];
    });
    this.unreadable = Boolean(reason);
    banner("unreadable", reason && `The file on disk cannot be read, so this page may be behind it. ${reason}`);
    this.app.markStale();
  }

  /** What the file's reader assumed or left out. */
  showNotes(notes) {
    banner(
      "notes",
      notes.join(" "),
      button("Close", () => banner("notes")),
    );
  }

  async #follow() {
    const { stamp, versions } = await request("stamp");
    const [other] = this.app.versions.find(([name, version]) => versions[name] !== version) ?? [];
    if (other !== undefined) {
      await this.app.load();
      say(`${other} changed on disk, and was read again.`);
    }
    const changed = stamp !== this.draft.saved.stamp;
    const saved = changed && (await request("open"));
    const follows = saved?.stamp && !this.draft.dirty && !this.app.editing;
    this.#conflict(changed && !follows);
    if (!follows) return;
    this.draft.reset(saved);
    this.showNotes(saved.notes);
    say("The file changed on disk, and was read again.");
    await this.app.load();
  }

  #conflict(shown) {
    const text = `${this.app.file.name} was changed on disk or in another tab. Your edits are kept here, and nothing has been overwritten.`;
    banner(
      "conflict",
      shown && text,
      button("Combine both", () => this.#combine(), "primary"),
      button("Compare", () => this.app.show("changes")),
      button("Download mine", () => this.downloadText()),
      button("Drop my edits…", () => this.#drop()),
    );
  }

  #combine() {
    const { app, draft } = this;
    return app.queue(async () => {
      const { saved, text, notes } = await request("merge", { text: draft.text, earlier: draft.saved.text });
      draft.reset(saved);
      draft.view.page = "changes";
      draft.change(text);
      this.#conflict(false);
      await app.load();
      say("Your edits now stand on the new file. Check them, then save.");
      if (notes.length) tell("Check these before you save", notes);
    }, "Not combined");
  }

  async #drop() {
    const body = h("p", null, "The page will show the file as it is on disk. This cannot be undone.");
    if ((await ask("Drop your unsaved edits?", body, ["Cancel", "Drop them"])) !== "Drop them") return;
    await this.app.queue(async () => {
      this.draft.reset(await request("open"));
      this.#conflict(false);
      await this.app.load();
    });
  }

  /** Offer the edits of a tab that was closed, or whose server was stopped, before they were saved. */
  async offerRecovery() {
    const { app, draft } = this;
    const [kept] = await draft.orphans();
    const restore = () =>
      app.queue(async () => {
        if (draft.dirty) return say("Save or undo the edits on this page first.");
        draft.adopt(kept);
        await app.load();
        await this.watch();
        await this.offerRecovery();
      });
    banner(
      "recovery",
      kept &&
        `This browser holds edits of this study from ${new Date(kept.time).toLocaleString()} that were never saved.`,
      button("Restore them", restore, "primary"),
      button("Discard them", () => (draft.forget(kept.backup), this.offerRecovery())),
    );
  }

  async download() {
    const meanings = [
      "Report: a PDF to hand in, a Word file to restyle and add to, or HTML to read in a browser.",
      "SRS: the safety requirements specification.",
      "Study workbook: the inputs, to edit in Excel.",
      "Results workbook: the figures and findings.",
      "YAML: the study's text.",
    ];
    const body = h(
      "div",
      null,
      h("p", null, "Each holds the study as it is on this page, saved or not."),
      h(
        "ul.notes",
        null,
        meanings.map((text) => h("li", null, text)),
      ),
    );
    const choice = await ask("Download", body, [...Object.keys(DOWNLOADS), "YAML", "Cancel"]);
    if (choice === "YAML") return this.downloadText();
    if (!DOWNLOADS[choice]) return;
    const [name, ending] = DOWNLOADS[choice];
    await this.app.queue(
      async () => hand(await fetchFile(name, this.draft.text), this.stem + ending),
      "Not downloaded",
    );
  }

  downloadText() {
    hand(new Blob([this.draft.text]), `${this.stem}.yaml`);
  }

  bringIn(file) {
    const { app, draft } = this;
    byId("upload").value = "";
    return app.queue(async () => {
      const { text, notes } = await upload(file);
      const replaced = draft.text
        ? [
            "It has taken the place of the study on this page. Undo brings that back; the file is untouched until you save.",
          ]
        : [];
      draft.change(text);
      draft.view.page = "hazards";
      await app.load();
      tell(`${file.name} was brought in`, [...replaced, ...notes, "Check the figures, then save."]);
    }, `${file.name} was not brought in`);
  }

  /** The first screen of a study that has no file yet. */
  welcome() {
    const { app } = this;
    const start = (name) =>
      app.queue(async () => {
        this.draft.change((await request("start", { name })).text);
        this.draft.view.page = name ? "hazards" : "criteria";
        await app.load();
        app.focusPage();
      });
    const tile = (title, text, act) => button([h("b", null, title), text], act, "tile");
    return h(
      "section.welcome",
      null,
      h("h1", null, "Start a study"),
      h("p.help", null, `${app.file.name} is written when you first save.`),
      h(
        "div.tiles",
        null,
        tile("Empty study", "Criteria first, then layers, functions and hazards.", () => start("")),
        tile("Bring in a file", "A LOPA or HAZOP sheet, a study workbook or an Open PHA file.", () =>
          byId("upload").click(),
        ),
      ),
      h("h2", null, "Or change an example"),
      h(
        "div.tiles",
        null,
        app.file.examples.map(([name, title]) => tile(title, name, () => start(name))),
      ),
    );
  }
}

function hand(blob, download) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
