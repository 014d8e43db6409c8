// A grid's cells as the user should see them, and the edits that typing into them stands for.
// Typing may run ahead of the server, so a change names its row by position and is resolved only when its turn comes.

const EDITABLE = ["id", "field", "tick"];

export class GridModel {
  block = { columns: [], rows: [] };
  pending = []; // changes {row, key, text} that are on their way
  refused = null; // a change that could not be made, with its reason

  get columns() {
    return this.block.columns;
  }

  /** Whether typing in the last row adds one. A grid of keyed rows is given its empty rows by the server. */
  get grows() {
    return Boolean(this.block.add || this.block.rows.at(-1)?.blank);
  }

  /** The number of rows, with the empty one in which the next item is typed. */
  get height() {
    const typed = this.pending.reduce((most, change) => Math.max(most, change.row + 1), 0);
    return Math.max(this.block.rows.length + (this.block.add ? 1 : 0), this.grows ? typed + 1 : 0);
  }

  isBlank(row) {
    return this.block.rows[row]?.blank ?? row >= this.block.rows.length;
  }

  /** The first empty row below one. */
  blankBelow(row) {
    return this.block.rows.findIndex((each, n) => n > row && each.blank);
  }

  rowOf(key) {
    const wanted = JSON.stringify(key);
    return this.block.rows.findIndex((row) => JSON.stringify(row.key) === wanted);
  }

  /** Take a new block, in which the row `sent` has the key `landed`. Gives where each old row now is. */
  take(block, sent, landed) {
    const old = this.block.rows;
    this.block = block;
    if (!block.edit) return (row) => row;
    const at = sent !== null && landed ? this.rowOf(landed) : -1;
    const moved = (row) => {
      if (at >= 0 && row === sent) return at;
      if (at >= 0 && row > sent && (!old[sent] || old[sent].blank)) {
        const next = block.rows[at].blank ? at + 1 : this.blankBelow(at);
        return next + row - sent - 1; // what follows a new row is another new row
      }
      if (!old[row]) return row - old.length + block.rows.length;
      const same = this.rowOf(old[row].key);
      return same >= 0 ? same : at >= 0 ? Math.max(0, at + row - sent) : row;
    };
    for (const change of [...this.pending, this.refused].filter(Boolean)) change.row = moved(change.row);
    return moved;
  }

  /** The column under each of some pasted headings, or -1. Null if they are no headings. */
  columnsUnder(headings) {
    const folded = (text) => text.toLowerCase().replace(/[\s(),]/g, "");
    const names = ({ label, unit = "", also = [] }) => [label, ...also].flatMap((each) => [each, each + unit]).map(folded);
    const taken = new Set();
    const places = headings.map((text) => {
      const place = this.columns.findIndex((column, n) => !taken.has(n) && names(column).includes(folded(text)));
      taken.add(place);
      return place;
    });
    return places.filter((place) => place >= 0).length >= Math.min(2, headings.length) ? places : null;
  }

  takesText(column) {
    return EDITABLE.includes(this.columns[column]?.kind);
  }

  cell(row, column) {
    const cell = this.block.rows[row]?.cells[column] ?? { text: "" };
    const here = (change) => change?.row === row && change.key === this.columns[column].key;
    const typed = this.pending.findLast(here);
    if (typed) return { ...cell, text: typed.text, error: "", lack: "" };
    return here(this.refused) ? { ...cell, text: this.refused.text, error: this.refused.reason } : cell;
  }

  isEditable(row, column) {
    return this.takesText(column) && !this.cell(row, column).locked;
  }

  change(row, column, text) {
    return { row, key: this.columns[column].key, text };
  }

  /** The edits for some changes. A row is renamed last, as its other cells are found by its old id. */
  edits(changes) {
    if (this.block.edit) return this.#keyedEdits(changes);
    const edits = [];
    for (const number of new Set(changes.map((change) => change.row))) {
      const row = this.block.rows[number];
      const own = changes
        .filter((change) => change.row === number)
        .map(({ key, text }) => ({ text, place: this.columns.findIndex((column) => column.key === key) }))
        .filter(({ place }) => place >= 0);
      const id = own.find(({ place }) => this.columns[place].kind === "id");
      const fields = own.filter((change) => change !== id);
      if (row) {
        for (const { text, place } of fields) {
          const { path, name } = row.cells[place];
          edits.push({ action: this.columns[place].kind === "tick" ? "tick" : "set", path, name, text });
        }
        if (id) edits.push({ action: "rename", path: row.path, text: id.text });
      } else if (this.block.add && own.some(({ text }) => text.trim())) {
        const cells = fields.map(({ text, place }) => [this.columns[place].at, text]);
        edits.push({ action: "add", path: this.block.add, text: id?.text ?? "", cells });
      }
    }
    return edits;
  }

  /** One edit for all the rows. Those that follow an empty row are new too, so pasting never runs over others. */
  #keyedEdits(changes) {
    const cells = new Map();
    for (const { row, key, text } of changes) cells.set(row, { ...cells.get(row), [key]: text });
    let isNew = false;
    const rows = [...cells].map(([number, typed]) => {
      const row = this.block.rows[number] ?? this.block.rows.at(-1);
      const key = isNew ? null : row.key;
      isNew ||= Boolean(row.blank);
      return { key, cells: typed };
    });
    return [{ ...this.block.edit, rows }];
  }

  removals(top, bottom) {
    if (!this.block.edit) return this.paths(top, bottom).reverse().map((path) => ({ action: "delete", path }));
    const rows = this.block.rows.slice(top, bottom + 1).filter((row) => !row.blank);
    return [{ ...this.block.edit, rows: rows.reverse().map(({ key }) => ({ key, remove: true })) }];
  }

  moves(row, move) {
    return this.block.fixed || this.isBlank(row) ? [] : [{ ...this.block.edit, rows: [{ key: this.block.rows[row].key, move }] }];
  }

  /** The paths of those rows that can be moved or deleted. */
  paths(top, bottom) {
    const rows = this.block.rows.slice(top, bottom + 1);
    return rows.filter((row) => row.path && !row.cells[0].locked).map((row) => row.path);
  }

  /** The cell that stands nearest to a place in the study, and how many keys of the place it shares. */
  nearest(path) {
    let best = null;
    this.block.rows.forEach(({ cells }, row) =>
      cells.forEach((cell, column) => {
        const holds = cell.path?.every((key, n) => key === path[n]) && this.columns[column].kind !== "tick";
        if (holds && cell.path.length > (best?.depth ?? 0)) best = { row, column, depth: cell.path.length };
      }),
    );
    return best;
  }
}
