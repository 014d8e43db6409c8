// A grid that behaves like a spreadsheet: a cursor, a selection, and typing in place.

import { joinCells, parseCells } from "./clipboard.js";
import { byId, h, say, tell } from "./dom.js";
import { Editor } from "./editor.js";
import { onKey } from "./grid_keys.js";
import { GridModel } from "./grid_model.js";
import { drawHeading, drawTable } from "./grid_table.js";

const clamp = (value, size) => Math.max(0, Math.min(size - 1, value));
const span = (from, to) => Array.from({ length: to - from + 1 }, (_, n) => from + n);

export class Grid {
  model = new GridModel();
  row = 0;
  column = 0;
  #corner = null; // the other end of a selection
  #tabbedFrom = null; // Enter returns to the column at which a run of Tabs began
  #isNew = false; // whether the row under the cursor was empty when the cursor came to it
  #marked = [];
  #sending = null; // the row whose changes the server is making, if they are all in one

  constructor(app) {
    this.app = app;
    this.editor = new Editor(app.lists, () => this.commit());
    this.heading = h("div.heading");
    this.table = h("table", { role: "grid" });
    this.reason = h("p.reason", { role: "alert", hidden: true });
    this.frame = h("div.frame", null, this.table, this.editor.input);
    this.element = h("section.grid", null, this.heading, this.frame, this.reason, this.editor.list);
    this.#listen(this.editor.input);
  }

  #listen(input) {
    input.onkeydown = (event) => void (onKey(this, event) && event.preventDefault());
    input.oninput = (event) => (this.editor.open ? this.editor.typed(event) : this.#typed());
    input.onfocus = () => this.#show();
    input.onblur = () => document.hasFocus() && this.commit();
    input.oncopy = input.oncut = input.onpaste = (event) => this.editor.open || this.#clipboard(event);
    this.table.onmousedown = (event) => this.#pressed(event);
    this.table.ondblclick = (event) => this.#placeOf(event) && !this.#cycle && this.edit();
    this.table.onmouseover = (event) => {
      const place = event.buttons === 1 && this.focused && !this.editor.open && this.#placeOf(event);
      if (place) this.go(...place, true);
    };
  }

  /** The row and the column under the mouse. The line beneath some rows has neither. */
  #placeOf({ target }) {
    const td = target.closest("tr:not(.footer) > td");
    return td && [[...this.table.tBodies].indexOf(td.closest("tbody")), td.cellIndex];
  }

  get focused() {
    return document.activeElement === this.editor.input;
  }

  /** The cursor, and whatever was typed ahead of the server, stay with their rows and columns. */
  update(block, landed) {
    const { model } = this;
    const [first, key] = [!model.columns.length, model.columns[this.column]?.key];
    const moved = model.take(block, this.#sending, landed);
    const isStart = (n) => n >= (block.start ?? 0) && model.isEditable(0, n);
    const place = block.columns.findIndex((column, n) => (first ? isStart(n) : column.key === key));
    if (place >= 0) this.column = place;
    if (!first) this.row = moved(this.row);
    this.element.ariaLabel = this.table.ariaLabel = block.title;
    this.element.className = `grid ${block.look ?? ""}`;
    drawHeading(this);
    this.#draw();
    if (block.cursor) this.goTo(block.cursor);
    else if (this.focused && landed) this.#reveal();
  }

  /** Go to a row and a column by their keys. `quietly` leaves the focus on the button that asked for it. */
  goTo({ row, column, quietly }) {
    const place = this.model.columns.findIndex((each) => each.key === column);
    this.row = Math.max(0, this.model.rowOf(row));
    if (place >= 0) this.column = place;
    if (!quietly || this.focused) return this.go(this.row, this.column);
    this.#show();
    this.#reveal();
  }

  /** What the row under the cursor stands for, which the results beside the page follow. */
  get picks() {
    return this.model.block.rows[this.row]?.picks;
  }

  /** Do what the cell under the cursor leads to. */
  follow() {
    const { command } = this.model.cell(this.row, this.column);
    if (command) this.app.perform(command);
  }

  insert() {
    const control = this.model.block.controls?.find((each) => each.insert);
    if (control) this.app.perform(control.command);
    else this.go(Infinity, 0);
  }

  #draw() {
    drawTable(this.table, this.model, this.app);
    this.row = clamp(this.row, this.model.height);
    this.column = clamp(this.column, this.model.columns.length);
    this.#show();
  }

  get #range() {
    const [row, column] = this.#corner ?? [this.row, this.column];
    const [far, wide] = [clamp(row, this.model.height), clamp(column, this.model.columns.length)];
    return {
      rows: span(Math.min(far, this.row), Math.max(far, this.row)),
      columns: span(Math.min(wide, this.column), Math.max(wide, this.column)),
    };
  }

  #td(row, column) {
    return this.table.tBodies[row]?.rows[0].cells[column];
  }

  /** Mark the cursor and the selection, and say what belongs in the cell. */
  #show() {
    for (const td of this.#marked) td.classList.remove("cursor", "selected");
    const td = this.#td(this.row, this.column);
    if (!td) return;
    const { rows, columns } = this.#range;
    this.#marked = rows.flatMap((row) => columns.map((column) => this.#td(row, column)));
    for (const each of this.#marked) each.classList.add(each === td ? "cursor" : "selected");
    const [cell, column] = [this.model.cell(this.row, this.column), this.model.columns[this.column]];
    const reason = this.model.refused?.reason ?? "";
    const sentence = reason && `Not taken: ${reason} Esc drops the entry.`;
    Object.assign(this.reason, { textContent: sentence, hidden: !reason });
    const about = cell.error || cell.lack || reason;
    this.editor.input.ariaLabel = `${this.model.cell(this.row, 0).text} ${column.label}: ${cell.text} ${about}`;
    for (const body of this.table.querySelectorAll(".current")) body.classList.remove("current");
    td.closest("tbody").classList.add("current");
    if (!this.focused) return;
    this.app.follow(this);
    const [box, frame] = [td.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    Object.assign(this.editor.input.style, {
      left: `${box.left - frame.left + this.frame.scrollLeft - 2}px`,
      top: `${box.top - frame.top + this.frame.scrollTop - 2}px`,
      width: `${box.width + 1}px`,
      minHeight: `${box.height + 1}px`,
    });
    byId("hint").textContent = about || cell.locked || cell.finding || cell.help || column.help || "";
  }

  go(row, column, extend = false) {
    this.#corner = extend ? (this.#corner ?? [this.row, this.column]) : null;
    this.#tabbedFrom = null;
    this.#isNew &&= row === this.row;
    this.row = clamp(row, this.model.height);
    this.column = clamp(column, this.model.columns.length);
    this.editor.input.focus({ preventScroll: true });
    this.#show();
    this.#reveal();
  }

  #reveal() {
    this.frame.style.scrollPaddingLeft = `${this.column ? this.#td(0, 0)?.offsetWidth : 0}px`;
    this.#td(this.row, this.column)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** Take the keys without moving the page. */
  focus() {
    this.editor.input.focus({ preventScroll: true });
  }

  /** An arrow past the first or the last row goes on into the neighbouring grid. */
  step(down, right, extend) {
    const leaves = Math.abs(down) === 1 && !extend && this.row + down !== clamp(this.row + down, this.model.height);
    const next = leaves && this.app.grids[this.app.grids.indexOf(this) + down];
    if (next) next.go(down > 0 ? 0 : Infinity, next.column);
    else this.go(this.row + down, this.column + right, extend);
  }

  /** False at either end, where Tab leaves the grid. */
  tab(by) {
    const [width, from] = [this.model.columns.length, this.#tabbedFrom ?? this.column];
    for (let at = this.row * width + this.column + by; at >= 0 && at < width * this.model.height; at += by) {
      if (!this.model.isEditable(Math.floor(at / width), at % width)) continue;
      const wraps = Math.floor(at / width) !== this.row;
      this.go(wraps && by > 0 ? this.#below(Math.floor(at / width)) : Math.floor(at / width), at % width);
      this.#tabbedFrom = wraps ? null : from;
      return true;
    }
    return false;
  }

  enter(by) {
    this.go(by > 0 ? this.#below(this.row + by) : this.row + by, this.#tabbedFrom ?? this.column);
  }

  /** A new row may have moved to its rank. What is typed next is another new row, and must not go over its neighbour. */
  #below(row) {
    return this.#isNew && !this.model.isBlank(this.row) ? Math.max(row, this.model.blankBelow(this.row)) : row;
  }

  selectAll() {
    this.go(0, 0);
    this.go(Infinity, Infinity, true);
  }

  #pressed(event) {
    if (!this.#placeOf(event) || event.button) return;
    event.preventDefault();
    const [td, [row, column]] = [event.target.closest("td"), this.#placeOf(event)];
    const onArrow = td.matches(".offers") && td.getBoundingClientRect().right - event.clientX < 22;
    this.commit();
    this.go(row, column, event.shiftKey);
    if (this.#cycle && !event.shiftKey) this.#toggle();
    else if (onArrow) this.edit();
  }

  get #isTick() {
    return this.model.columns[this.column].kind === "tick";
  }

  /** The texts through which a click or the space bar takes the cell. */
  get #cycle() {
    return this.#isTick ? ["", "x"] : this.model.columns[this.column].cycle;
  }

  #toggle() {
    const now = Math.max(0, this.#cycle.indexOf(this.model.cell(this.row, this.column).text));
    this.#fill(() => this.#cycle[(now + 1) % this.#cycle.length]);
  }

  #begin(text) {
    const [cell, column] = [this.model.cell(this.row, this.column), this.model.columns[this.column]];
    if (this.model.isEditable(this.row, this.column) && !this.#isTick)
      return this.editor.begin({ ...column, ...cell }, text);
    this.editor.end();
    if (!this.#isTick || cell.locked) say(cell.locked || "This cell follows from others, and cannot be typed in.");
  }

  #typed() {
    if (!this.#cycle || !(this.#isTick ? " xX" : " ").includes(this.editor.input.value)) return this.#begin();
    this.editor.end();
    this.#toggle();
  }

  edit(text = this.model.cell(this.row, this.column).text) {
    const { command } = this.model.cell(this.row, this.column);
    if (command && !this.model.isEditable(this.row, this.column)) this.follow();
    else this.#begin(text);
  }

  cancel() {
    if (this.editor.open) this.editor.end();
    else this.#refuse(null);
    this.#corner = null;
    this.#draw();
  }

  commit() {
    if (!this.editor.open) return;
    const [text, cell] = [this.editor.end(), this.model.cell(this.row, this.column)];
    const differs = text !== cell.text || this.model.refused || this.model.pending.length;
    this.#isNew ||= this.model.isBlank(this.row);
    if (differs) this.#send([this.model.change(this.row, this.column, text)]);
  }

  #refuse(change) {
    this.model.refused = change;
    this.app.markStale();
  }

  async #send(changes) {
    if (!changes.length) return;
    this.model.pending.push(...changes);
    this.#draw();
    await this.app.edit(
      () => {
        this.#sending = changes.every((change) => change.row === changes[0].row) ? changes[0].row : null;
        return this.model.edits(changes);
      },
      (reason) => {
        this.#sending = null;
        const same = (change) => change.row === this.model.refused?.row && change.key === this.model.refused.key;
        this.model.pending = this.model.pending.filter((change) => !changes.includes(change));
        if (reason && changes.length > 1) tell("Nothing was changed", [reason[0].toUpperCase() + reason.slice(1)]);
        else if (reason || changes.some(same)) this.#refuse(reason ? { ...changes[0], reason } : null);
        this.#draw();
      },
    );
  }

  /** Give every selected cell that can take it the text for its column. Ids are left alone. */
  #fill(textFor) {
    const { rows, columns } = this.#range;
    const open = (row, column) => this.model.isEditable(row, column) && this.model.columns[column].kind !== "id";
    const real = rows.filter((row) => rows.length === 1 || !this.model.isBlank(row));
    const cells = real.flatMap((row) => columns.filter((column) => open(row, column)).map((column) => [row, column]));
    this.#send(cells.map(([row, column]) => this.model.change(row, column, textFor(column))));
  }

  clear() {
    if (!this.#corner && this.model.columns[this.column].kind === "id") say("Ctrl-Delete deletes the row.");
    this.#fill(() => "");
  }

  fillDown() {
    const { rows } = this.#range;
    const source = rows.length > 1 ? rows[0] : this.row - 1;
    if (source >= 0) this.#fill((column) => this.model.cell(source, column).text);
  }

  deleteRows() {
    const { rows } = this.#range;
    this.#refuse(null);
    this.go(rows[0], this.column);
    this.app.edit(() => this.model.removals(rows[0], rows.at(-1)));
  }

  moveRow(by) {
    const [row, paths] = [this.row, (row) => this.model.paths(row, row)];
    if (this.model.block.edit) return void this.app.edit(() => this.model.moves(this.row, by));
    if (row + by < 0 || !paths(row).length || !paths(row + by).length) return;
    this.app.edit(() => paths(row).map((path) => ({ action: by < 0 ? "up" : "down", path })));
    this.go(row + by, this.column);
  }

  #clipboard(event) {
    event.preventDefault();
    const { rows, columns } = this.#range;
    if (event.type === "paste")
      return this.#paste(parseCells(event.clipboardData.getData("text/plain")), rows[0], columns[0]);
    const texts = rows.map((row) => columns.map((column) => this.model.cell(row, column).text));
    event.clipboardData.setData("text/plain", joinCells(texts));
    if (event.type === "cut") this.clear();
  }

  #paste(lines, top, left) {
    if (this.#corner && lines.flat().length === 1) return this.#fill(() => lines[0][0]);
    const { model } = this;
    const headed = lines.length > 1 && model.columnsUnder(lines[0]);
    const unknown = headed ? lines[0].filter((_, n) => headed[n] < 0 && lines.slice(1).some((line) => line[n]?.trim())) : [];
    if (unknown.length)
      return tell("Nothing was pasted", [
        `This grid has no column for: ${unknown.map((text) => text || "(no heading)").join(", ")}.`,
        "Add those columns first, or leave them out. Or use Bring in, which reads any sheet and asks what each column holds.",
      ]);
    const place = (n) => (headed ? headed[n] : left + n);
    const rows = headed ? lines.slice(1) : lines;
    const cells = rows.flatMap((line, down) => line.map((text, right) => [top + down, place(right), text]));
    const isNew = (row) => model.grows && span(top, row).some((each) => model.isBlank(each));
    const fits = ([row, column]) =>
      isNew(row) ? model.takesText(column) : row < model.height && model.isEditable(row, column);
    const beyond = cells.some(([, column, text]) => column >= model.columns.length && text.trim());
    if (beyond && model.block.edit)
      return tell("Nothing was pasted", ["The rows have more cells than this grid has columns. Add the columns that they need, or use Bring in."]);
    const lost = cells.filter((cell) => !fits(cell) && cell[2].trim()).length;
    if (lost) say(`${lost} of the pasted cells fell on results or outside the grid, and were left out.`);
    this.#send(cells.filter(fits).map((cell) => model.change(...cell)));
  }
}
