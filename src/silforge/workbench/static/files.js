// Saving, conflicts, recovery and downloads.

import { fetchFile, request } from "./api.js";
import { ask, askFor, banner, button, h, say, tell } from "./dom.js";

const CONFLICT = 409;
const REFUSED = 422;
const DOWNLOADS = [
  ["Report", "To hand in, to restyle and add to, or to read in a browser.", { PDF: "report.pdf", Word: "report.docx", HTML: "report.html" }],
  ["Specification (SRS)", "The safety requirements of each SIF.", { PDF: "srs.pdf", Word: "srs.docx" }],
  ["Results", "The figures and findings, with live formulas.", { Excel: "results" }],
  ["The study itself", "Its inputs, to edit elsewhere.", { Excel: "workbook", YAML: "yaml" }],
];
const ENDINGS = { workbook: ".xlsx", results: "-results.xlsx" };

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
    if (app.file.unnamed) return this.saveAs();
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
        say(note || (app.problems.length ? "Saved, with things still to mend or to give." : `Saved ${app.file.name}.`));
      } catch (error) {
        if (error.status !== CONFLICT) throw error;
        say("Not saved: the file has changed.");
        this.#conflict(true);
      }
      await app.load();
    }, "Not saved");
  }

  /** Write the study to a file of another name, and go on with that file. */
  async saveAs() {
    const { app, draft } = this;
    const field = { key: "name", label: "Its name. End it with .xlsx for a workbook.", needed: true };
    const value = app.file.unnamed ? "" : app.file.place;
    const { name } = (await askFor("Save as", [{ ...field, value }], "Save", `It goes in ${app.file.folder}.`)) ?? {};
    if (!name) return;
    await app.queue(async () => {
      const saved = await written(name, (replace) => request("save_as", { text: draft.text, name, replace }));
      if (!saved) return;
      draft.handOver(saved.id, saved);
      if (saved.note) await tell("Saved", [saved.note]);
      await app.leave({ study: saved.place });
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
      const merge = (yielded) => request("merge", { text: draft.text, earlier: draft.saved.text, yielded });
      const first = await merge([]);
      const yielded = first.clashes.length ? await this.#settle(first.clashes) : [];
      if (!yielded) return;
      const { saved, text, notes } = yielded.length ? await merge(yielded) : first;
      if (saved.stamp !== first.saved.stamp) return say("The file has changed again. Combine them once more.");
      draft.reset(saved);
      draft.view.page = "changes";
      draft.change(text);
      this.#conflict(false);
      await app.load();
      say("Your edits now stand on the new file. Check them, then save.");
      if (notes.length) tell("Check these before you save", notes);
    }, "Not combined");
  }

  /** Show both values of each clash. Gives the paths at which the file's is to stand, or null. */
  async #settle(clashes) {
    const choice = (n, text, checked) => h("td", null, h("label.tick", null, h("input", { type: "radio", name: `clash-${n}`, checked }), text));
    const rows = clashes.map(({ where, mine, theirs }, n) =>
      h("tr", null, h("th", null, where), choice(n, mine, true), choice(n, theirs, false)),
    );
    const heads = h("tr", null, ["", "Yours", "In the file"].map((text) => h("th", null, text)));
    const body = h("div", null, h("p", null, "Choose the value that is to stand."), h("table.clashes", null, heads, rows));
    if ((await ask("Both of you changed these", body, ["Combine", "Cancel"])) !== "Combine") return null;
    return clashes.filter((_, n) => rows[n].cells[2].querySelector("input").checked).map((clash) => clash.path);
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
    let chosen;
    const choice = (label, name) => h("button", { value: name, onclick: () => (chosen = name) }, label);
    const rows = DOWNLOADS.map(([title, about, formats]) =>
      h(
        "div.download",
        { role: "group", ariaLabel: title },
        h("span", null, h("b", null, title), h("small", null, about)),
        Object.entries(formats).map((format) => choice(...format)),
      ),
    );
    const about = h("p.help", null, "Each holds the study as it is on this page, saved or not.");
    await ask("Download", h("div", null, about, rows), ["Close"]);
    if (chosen) await this.fetch(chosen);
  }

  fetch(name) {
    if (name === "yaml") return this.downloadText();
    say("Making the file. A large study takes a while.");
    return this.app.queue(async () => {
      const ending = ENDINGS[name] ?? `-${name}`;
      hand(await fetchFile(name, this.draft.text), this.stem + ending);
      say(`${this.stem + ending} is among your downloads.`);
    }, "Not downloaded");
  }

  downloadText() {
    hand(new Blob([this.draft.text]), `${this.stem}.yaml`);
  }
}

/** Write a file by a request, after asking whether one of that name may be replaced. Null if it may not. */
export async function written(name, write) {
  try {
    return await write(false);
  } catch (error) {
    if (error.status !== CONFLICT) throw error;
    const body = h("p", null, `There is already a file ${name}.`);
    return (await ask("Replace it?", body, ["Cancel", "Replace"])) === "Replace" ? write(true) : null;
  }
}

function hand(blob, download) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
