// The simple parts of a page. Each makes an element from the server's description of it.

import { controls, select, words } from "./controls.js";
import { button, h, unbroken } from "./dom.js";

const heading = (title, listed = [], app = null) =>
  (title || listed.length > 0) && h("div.heading", null, h("h2", null, title), h("div.tools", null, controls(listed, app)));

/** As an image, so that nothing in a drawing can act on the page. */
export const picture = (title, svg) => h("img", { alt: title, src: `data:image/svg+xml,${encodeURIComponent(svg)}` });

export const toolbar = (block, app) => h("div.toolbar", null, controls(block.controls, app));

export function note({ text, link, command }, app) {
  return h("p.note", null, text, link && [" ", button(link, () => app.perform(command), "link"), "."]);
}

export function drawing({ title, svg }) {
  return h("section.drawing.result", { hidden: !svg }, h("h2", null, title), picture(title, svg));
}

export function sentences({ title, look, lines }, app) {
  const said = lines.map((line) => h("p", null, words(line, app)));
  return h(`section.sentences.${look}`, { ariaLabel: title }, title && h("h2", null, title), said);
}

export function listing({ title, heads, rows, controls: listed, empty }, app) {
  const cell = (each) => h("td", null, words(each, app), each.note && h("small", null, unbroken(each.note)));
  const head = h("thead", null, h("tr", null, ...heads.map((text) => h("th", null, text))));
  const table = h("table.result", null, head, h("tbody", null, ...rows.map((row) => h("tr", null, row.map(cell)))));
  const body = rows.length ? h("div.scrolling", null, table) : empty && h("p.help", null, empty);
  return h("section.listing", { ariaLabel: title }, heading(title, listed, app), body);
}

export function counts({ tiles }, app) {
  const tile = ({ count, text, tone, command }) => button([h(`b.${tone}`, null, count), text], () => app.perform(command), "count");
  return h("section.counts.result", null, tiles.map(tile));
}

/** What a function requires beside what it achieves. */
export function standing({ required, achieved, verdict, lines }, app) {
  const side = (label, { text, note }) =>
    h("div", { role: "group", ariaLabel: label }, h("h3", null, label), h("b", null, text), h("span", null, unbroken(note ?? "")));
  return h(
    "section.standing.result",
    { ariaLabel: "Required and achieved" },
    h("div.sides", null, side("Required", required), side("Achieved", achieved), verdict && words(verdict, app)),
    h("dl", null, ...lines.map((line) => [h("dt", null, line.label), h("dd", null, words(line, app))])),
  );
}

/** A function's drawing. A click on a part goes to its row. The page's policy lets nothing in it run. */
export function diagram({ svg, stages, grid }, app) {
  const goTo = (row) => app.grid(grid).goTo({ row, column: "tag" });
  if (!svg) {
    const stage = ({ label, row }) => button([h("b", null, label), "Add"], () => goTo(row), "stage");
    return h("section.diagram.bare", null, stages.map(stage));
  }
  const element = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  element.onclick = ({ target }) => {
    const { subsystem, function: inner } = target.closest("[data-subsystem], [data-function]")?.dataset ?? {};
    const { rows } = app.grid(grid).model.block;
    const row = [1, 0].map((n) => rows.find(({ key }) => key[n] === (subsystem ?? inner))).find(Boolean) ?? rows.find(({ key }) => subsystem?.startsWith(`${key[1]}#`));
    if (row) goTo(row.key);
  };
  return h("section.diagram.result", null, element);
}

/** The first rows of a sheet that is being brought in, with what each column is read as above it. */
export function mapping({ title, columns, rows }, app) {
  const row = (draw) => h("tr", null, ...columns.map(draw));
  const head = h(
    "thead",
    null,
    row(({ state, why, picker }) => h(`td.${state}`, { title: why }, select(picker, app))),
    row(({ heading: text, position }) => h("th", null, h("small", null, position), text)),
  );
  const body = h("tbody", null, ...rows.map((texts) => row((_, n) => h("td", { title: texts[n] }, texts[n]))));
  return h("section.mapping", null, heading(title), h("div.scrolling", null, h("table", null, head, body)));
}

export function questions({ title, questions: listed }, app) {
  const entry = ({ text, place, blocking, answers }) =>
    h(
      "li",
      null,
      h(`span.tag.${blocking ? "open" : ""}`, null, blocking ? "to answer" : "to confirm"),
      h("div", null, h("p", null, text), h("small", null, place), h("div.toolbar", null, controls(answers, app))),
    );
  return h("section.questions", { ariaLabel: "Questions" }, heading(title), h("ul", null, listed.map(entry)));
}
