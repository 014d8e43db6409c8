// A risk graph or matrix. A click on a class, a branch or a level takes that path.

import { button, h } from "./dom.js";

export function graph({ path, grid, taken, answer, remarks, inputs }, app) {
  const choose = (classes, first = 0) =>
    app.edit(() =>
      classes.flatMap((text, n) => [
        ...inputs[first + n].replaces.map((path) => ({ action: "set", path, text: "" })),
        { action: "set", path: inputs[first + n].path, text },
      ]),
    );
  const choice = (label, classes, first, more) => {
    const chosen = classes.every((name, n) => taken[first + n] === name);
    const name = `${first}:${classes.join(", ")}`;
    return Object.assign(
      button(label, () => choose(classes, first)),
      { name, ariaPressed: String(chosen), ...more },
    );
  };
  const axes = grid.axes.map((axis, n) =>
    h(
      "div.axis",
      { role: "group", ariaLabel: axis.name },
      h("h3", null, axis.name, h("small", null, axis.description)),
      axis.order.map((name) => choice([h("b", null, name), h("span", null, axis.classes[name])], [name], n)),
    ),
  );
  const legend = Object.entries(grid.legend).map(([symbol, meaning]) => h("p.help", null, `${symbol}: ${meaning}`));
  return h(
    "section.graph",
    { ariaLabel: path.at(-1) },
    h(
      "div.heading",
      null,
      h("h2", null, grid.name),
      h(
        "div.tools",
        null,
        button("Remove", () => app.edit(() => [{ action: "delete", path }]), "quiet"),
      ),
      answer
        ? h("p.answer.result", null, answer)
        : h("p.empty", null, "Click a class of each parameter, or a level in the table."),
    ),
    h("div.sides", null, h("div", null, axes), h("div", null, cells(grid, choice), legend)),
    [...remarks, ...(grid.example && !answer ? ["this is an example table, to be replaced"] : []), grid.calibration]
      .filter(Boolean)
      .map((text) => h("p.remark", null, `Note: ${text}.`)),
  );
}

/** The table as a tree: a class spans all the rows that branch from it. */
function cells({ axes, rows, legend }, choice) {
  const columns = axes.at(-1).order;
  const level = (row, n) => {
    const classes = [...row.classes, columns[n]];
    const symbol = row.levels[n] ?? "?";
    const ariaLabel = `${classes.join(", ")}: ${symbol}`;
    return h(`td.level-${symbol[0]}`, null, choice(symbol, classes, 0, { ariaLabel, title: legend[symbol] ?? "" }));
  };
  if (axes.length === 1) {
    return h(
      "table",
      null,
      columns.map((name, n) => h("tr", null, h("th", null, name), level(rows[0], n))),
    );
  }
  const branch = (row, depth) => {
    const start = row.classes.slice(0, depth + 1);
    const below = rows.filter((other) => start.every((name, n) => other.classes[n] === name));
    return (
      below[0] === row && h("td.branch", { rowSpan: below.length }, choice(start.at(-1), start, 0, { tabIndex: -1 }))
    );
  };
  const heads = [...axes.slice(0, -1).map((axis) => axis.name), ...columns].map((text) => h("th", null, text));
  const line = (row) =>
    h(
      "tr",
      null,
      row.classes.map((_, n) => branch(row, n)),
      columns.map((_, n) => level(row, n)),
    );
  return h("table", null, h("tr", null, heads), rows.map(line));
}
