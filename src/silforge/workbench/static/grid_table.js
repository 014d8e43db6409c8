// Draws a grid's heading and its table. Each row has a body of its own, which also holds any line beneath it.

import { controls, words } from "./controls.js";
import { button, fill, h } from "./dom.js";

export function drawHeading(grid) {
  const { app, model } = grid;
  const { block } = model;
  const state = JSON.stringify([block.title, block.help, block.controls]);
  if (state === grid.heading.dataset.state) return; // or a button would lose the focus at each edit
  grid.heading.dataset.state = state;
  const forRow = (label, title, act) => Object.assign(button(label, act, "quiet for-row"), { title, tabIndex: -1 });
  const tools = h(
    "div.tools",
    { onmousedown: (event) => event.target.matches("button") && (grid.commit(), event.preventDefault()) },
    controls(block.controls ?? [], app),
    block.noun && [
      !block.fixed && forRow("Move up", "Move the row up (Alt-Shift-Up)", () => grid.moveRow(-1)),
      !block.fixed && forRow("Move down", "Move the row down (Alt-Shift-Down)", () => grid.moveRow(1)),
      forRow(`Delete ${block.noun}`, "Ctrl-Delete", () => grid.deleteRows()),
    ],
  );
  fill(grid.heading, h("h2", null, block.title), tools, block.help && h("p.help", null, block.help));
}

/** Only rows that differ are made anew, which keeps a long grid quick. */
export function drawTable(table, model, app) {
  const { columns, block } = model;
  const layout = JSON.stringify(columns.map(({ key, label, help }) => [key, label, help]));
  if (table.layout !== layout) {
    const head = ({ kind, look, help, label, unit }) => h(`th.${kind}.${look}`, { title: help }, label, unit && h("small", null, unit));
    fill(table, h("thead", null, h("tr", null, columns.map(head))));
    table.layout = layout;
  }
  const { height } = model;
  for (let row = 0; row < height; row++) {
    const { footer, look = "", blank } = block.rows[row] ?? {};
    const isNew = blank || (Boolean(block.add) && row === height - 1);
    const cells = columns.map((_, place) => model.cell(row, place));
    const state = JSON.stringify([isNew, cells, footer, look]);
    if (table.tBodies[row]?.state === state) continue;
    const line = h("tr", null, ...cells.map((cell, place) => drawCell(cell, columns[place], isNew)));
    if (isNew && !blank) line.cells[block.start ?? (columns[0].kind === "id" ? 0 : 1)].dataset.hint = `+ New ${block.noun}`;
    const body = h(`tbody.${isNew ? "new" : ""}.${look}`, { state }, line, footer && drawFooter(footer, columns, app));
    if (table.tBodies[row]) table.tBodies[row].replaceWith(body);
    else table.append(body);
  }
  while (table.tBodies.length > height) table.lastChild.remove();
}

function drawCell(cell, column, isNew) {
  const isBox = column.kind === "tick" && !cell.locked;
  const box = isBox && h("span.box", { role: "checkbox", ariaChecked: String(Boolean(cell.text)) });
  const note = cell.text && cell.note && h("small", null, cell.note);
  const td = h(`td.${column.kind}.${column.look}.${cell.tone ?? ""}.${cell.look ?? ""}`, null, box || cell.text, note);
  if (cell.locked) td.classList.add(cell.command ? "leads" : "locked");
  else if (!column.cycle && ((cell.choices ?? column.choices)?.length || (cell.list ?? column.list))) td.classList.add("offers");
  if (cell.error) td.ariaInvalid = "true";
  else if (cell.lack) td.classList.add("lack");
  else if (cell.finding) td.classList.add("finding");
  if (cell.error || cell.lack || cell.finding) td.title = cell.error || cell.lack || cell.finding;
  const usual = cell.default ?? (!isNew && column.default);
  if (usual) td.dataset.hint = usual;
  return td;
}

function drawFooter({ parts, label, cells, look = "" }, columns, app) {
  const said = parts.map((part) => Object.assign(words(part, app), { tabIndex: -1 }));
  const wide = h("td", { colSpan: columns.length - cells.length }, h("div", null, h("div.result", null, said), label && h("b", null, label)));
  return h(`tr.footer.${look}`, null, wide, ...cells.map((cell) => h("td.result.number", null, cell.text)));
}
