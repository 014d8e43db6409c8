// Keeps the page in step with the draft. Requests go one at a time, in the order in which they were asked for.

import * as blocks from "./blocks.js";
import { perform } from "./commands.js";
import { banner, button, byId, fill, h, say, tell } from "./dom.js";
import { Draft } from "./draft.js";
import { Files } from "./files.js";
import { graph } from "./graph.js";
import { Grid } from "./grid.js";
import { Job } from "./job.js";
import { drawPanel, drawProblems } from "./panel.js";
import { slider } from "./slider.js";
import { start } from "./start.js";
import { Text } from "./text.js";

const LASTING = { grid: Grid, text: Text, job: Job }; // these keep their state from one answer to the next
const REDRAWN = { ...blocks, graph, slider, start };

export class App {
  problems = [];
  waiting = 0;
  leaving = false;
  lists = {}; // the suggestions that cells offer, by name
  versions = []; // of the included files and fault trees, as they were for the results shown
  #answered = ""; // the text to which the results belong
  #parts = new Map();
  #listsDue = false; // the answer to an edit of a large study comes without them
  #turn = Promise.resolve();
  #followed = null; // the grid whose cursor has left the row that the results are about

  constructor(file) {
    this.file = file;
    this.draft = new Draft(file.id, file);
    this.draft.resume();
    this.files = new Files(this);
  }

  get grids() {
    return [...this.#parts.values()].filter((part) => part instanceof Grid);
  }

  grid(key) {
    return this.#parts.get(`grid:${key}`);
  }

  get editing() {
    return this.grids.some((grid) => grid.editor.open);
  }

  get picks() {
    return { ...this.draft.view.picks, ...this.#followed?.picks };
  }

  commit() {
    for (const grid of this.grids) grid.commit();
  }

  perform(command) {
    return perform(this, command);
  }

  /** Run a task after those before it. A failure is shown under the title given; a quiet task has none. */
  queue(task, failure = "That did not work") {
    const count = (by) => failure && (document.body.ariaBusy = String((this.waiting += by) > 0));
    count(1);
    this.#turn = this.#turn
      .then(task)
      .then(() => banner("stopped"))
      .catch((error) => this.#failed(error, failure))
      .finally(() => count(-1));
    return this.#turn;
  }

  #failed(error, title) {
    this.markStale();
    if (error.status === 0) {
      const text = "The workbench has stopped. Start silforge serve again: the new page will offer any unsaved edits.";
      banner(
        "stopped",
        text,
        button("Download my study", () => this.files.downloadText()),
      );
    } else if (title) tell(title, error.message.split("\n"));
    else say(error.message);
    if (error.status === undefined) reportError(error);
  }

  /** Make edits, which are worked out when their turn comes. `settled` hears why they were refused, if they were. */
  edit(edits, settled = (reason) => reason && say(`Nothing was changed: ${reason}`)) {
    return this.queue(async () => {
      try {
        this.#catchUp();
        settled((await this.load(edits())).refused);
      } catch (error) {
        settled(error.message);
        throw error;
      }
    });
  }

  /** Have the results follow a grid's cursor. Moves that come while one is waiting its turn are taken as one. */
  follow(grid) {
    const differs = () => Object.entries(grid.picks ?? {}).some(([key, value]) => value && this.draft.view.picks[key] !== value);
    if (this.#followed || !differs()) return;
    this.#followed = grid;
    this.queue(() => {
      const isBehind = this.#followed && this.grids.includes(grid) && differs();
      if (isBehind && !grid.model.pending.length) return this.#catchUp(), this.load();
      this.#followed = null;
    });
  }

  #catchUp() {
    this.draft.view.picks = this.picks;
    this.#followed = null;
  }

  refresh() {
    return this.queue(() => this.load());
  }

  replace(text) {
    return this.queue(() => (this.draft.change(text), this.load()));
  }

  travel(back) {
    return this.queue(async () => {
      const refused = back && this.grids.find((grid) => grid.model.refused);
      if (refused) return refused.cancel();
      this.draft.travel(back);
      await this.load();
      if (document.activeElement === document.body) this.focusPage();
    });
  }

  /** Make some choices. Those that change the whole page `turn` it. */
  pick(picks, turns = false) {
    return this.queue(async () => {
      this.#catchUp();
      Object.assign(this.draft.view.picks, picks);
      await this.load();
      if (turns) byId("page").scrollTop = 0;
      if (turns) byId("hint").textContent = "";
      if (turns || document.activeElement === document.body) this.focusPage();
    });
  }

  /** Go to a page, or to the page of a place in the study; and on it to the cell or the line of that place. */
  show(page, focus = [], picks = {}, line = null) {
    return this.queue(async () => {
      this.#catchUp();
      this.draft.view = { ...this.draft.view, page, picks: { ...this.draft.view.picks, ...picks } };
      const answer = await this.load([], focus);
      byId("page").scrollTop = 0;
      if (!this.goToCell(focus, 1)) this.focusPage(line ?? answer.line);
    });
  }

  /** Put the cursor on the cell that stands nearest to a place, if one shares at least so many keys with it. */
  goToCell(path, least) {
    const found = this.grids.map((grid) => ({ grid, ...grid.model.nearest(path) })).filter((each) => each.depth >= least);
    const [nearest] = found.sort((a, b) => b.depth - a.depth);
    nearest?.grid.go(nearest.row, nearest.column);
    return Boolean(nearest);
  }

  goToProblem({ page, path, line }) {
    if (page === "text" || this.#parts.has("text:text")) this.show("text", path, {}, line);
    else if (!this.goToCell(path, path.length)) this.show(page, path);
  }

  focusPage(line) {
    const [grid] = this.grids;
    const first = byId("page").querySelector(".tile, .slider input, .mapping select, .graph .axis button");
    if (this.#parts.has("text:text")) this.#parts.get("text:text").goToLine(line ?? 1);
    else if (grid && !first) grid.focus();
    else (first ?? byId("page")).focus({ preventScroll: true });
  }

  /** Open another study in this tab. It never settles, so nothing more is done with this one. */
  leave(query) {
    this.leaving = !this.draft.dirty;
    location.assign(`?${new URLSearchParams(query)}`);
    return this.leaving ? new Promise(() => {}) : null;
  }

  /** Ask for the page as it is after some edits, and draw it. Only ever called from within the queue. */
  async load(edits = [], focus = []) {
    const { draft } = this;
    const { text } = draft;
    const lists = Object.fromEntries(Object.entries(this.lists).map(([name, { digest }]) => [name, digest]));
    const answer = await draft.ask("view", { edits, lists, view: { ...draft.view, focus } });
    this.#answered = draft.answered(text, answer);
    this.problems = answer.problems;
    this.versions = answer.versions;
    Object.assign(this.lists, answer.lists);
    this.#listsDue = !answer.lists;
    if (this.#listsDue) this.queue(() => this.#listsDue && this.waiting === 1 && this.load());
    draft.keepSoon();
    document.body.classList.toggle("blank", !draft.text && !draft.saved.text);
    if (byId("page").dataset.page !== answer.page) this.#clearPage(answer.page);
    drawProblems(this);
    drawPanel(this, answer.panel);
    this.#drawPage(answer.blocks, answer.landed);
    this.#drawTabs(answer.to_review);
    if (answer.remarks.length) say(answer.remarks.slice(0, 2).join(" "));
    this.markStale();
    return answer;
  }

  /** Show whether the results still fit what is typed, and whether the file does. */
  markStale() {
    const { draft } = this;
    const wrong = this.problems.length > 0 || this.grids.some((grid) => grid.model.refused);
    const isStale = wrong || this.files.unreadable || draft.text !== this.#answered;
    document.body.classList.toggle("stale", isStale && draft.view.page !== "import");
    fill(byId("state"), draft.dirty ? h("span.tag.open", null, "Unsaved edits") : draft.saved.stamp && "Saved");
    byId("state").disabled = !draft.dirty;
    byId("undo").disabled = !draft.past.length;
    byId("redo").disabled = !draft.future.length;
    document.title = `${draft.dirty ? "• " : ""}${this.file.name} – silforge`;
  }

  #clearPage(page) {
    for (const grid of this.grids) grid.editor.end();
    this.#drawPage([]);
    Object.assign(byId("page"), { scrollTop: 0, tabIndex: -1 }).dataset.page = page;
    byId("hint").textContent = byId("said").textContent = "";
  }

  #drawPage(described, landed) {
    const [page, parts, focused] = [byId("page"), new Map(), document.activeElement];
    for (const block of described) {
      const key = `${block.type}:${block.key}`;
      const [old, state] = [this.#parts.get(key), LASTING[block.type] ? "" : JSON.stringify(block)];
      if (LASTING[block.type]) parts.set(key, old ?? new LASTING[block.type](this));
      else parts.set(key, old?.state === state ? old : { state, element: REDRAWN[block.type](block, this) });
    }
    for (const [key, part] of this.#parts) if (!parts.has(key)) part.end?.();
    const scrolled = [...this.#parts].map(([key, { element }]) => [key, element.querySelector(".scrolling")?.scrollLeft]);
    this.#parts = parts;
    const elements = [...parts.values()].map((part) => part.element);
    for (const child of [...page.children]) if (!elements.includes(child)) child.remove();
    elements.forEach((element, n) => page.children[n] === element || page.insertBefore(element, page.children[n] ?? null));
    for (const [key, left] of scrolled) if (left) parts.get(key)?.element.querySelector(".scrolling")?.scrollTo({ left });
    for (const block of described) {
      const part = parts.get(`${block.type}:${block.key}`);
      part.element.dataset.width = block.width ?? "";
      part.update?.(block, landed);
    }
    if (!focused.isConnected && focused.name && document.activeElement === document.body)
      document.getElementsByName(focused.name)[0]?.focus({ preventScroll: true });
  }

  #drawTabs(toReview) {
    const tab = ({ id, label }) => {
      const errors = this.problems.filter(({ page, lack }) => !lack && (page === "text" ? "study" : page) === id).length;
      const count = errors ? h("span.tag.bad", null, `${errors}`) : id === "findings" && toReview > 0 && h("span.tag", null, `${toReview}`);
      const element = byId(`tab-${id}`) ?? byId("tabs").appendChild(button("", () => this.show(id)));
      fill(element, label, count);
      Object.assign(element, { id: `tab-${id}`, ariaCurrent: id === this.draft.view.page ? "page" : null });
    };
    this.file.pages.forEach(tab);
  }
}
