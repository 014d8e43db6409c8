// The whole study as text, for whatever has no grid.

import { fill, h } from "./dom.js";

const PAUSE_MS = 250;

export class Text {
  #timer;
  #numbered = "";

  constructor(app) {
    this.app = app;
    this.input = h("textarea", { spellcheck: false, wrap: "off", ariaLabel: "The study as text" });
    this.numbers = h("pre.numbers", { ariaHidden: "true" });
    const help = app.file.workbook
      ? "The workbook as YAML. It is saved as a workbook again."
      : "The file as it will be saved, for those who prefer to write it. The other tabs follow as you type.";
    this.element = h("section.text", null, h("p.help", null, help), h("div", null, this.numbers, this.input));
    this.input.onscroll = () => (this.numbers.scrollTop = this.input.scrollTop);
    this.input.oninput = () => this.#typed();
    this.input.onkeydown = (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      const { value, selectionStart: start, selectionEnd: end } = this.input;
      const line = value.slice(0, start).split("\n").at(-1);
      event.preventDefault();
      this.input.setRangeText(`\n${line.match(/^ */)[0]}${line.endsWith(":") ? "  " : ""}`, start, end, "end");
      this.#typed();
    };
  }

  #typed() {
    this.app.draft.change(this.input.value, true);
    this.app.markStale();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.app.refresh(), PAUSE_MS);
    this.update();
  }

  update() {
    const { text } = this.app.draft;
    if (this.input.value !== text) {
      const caret = this.input.selectionStart;
      this.input.value = text;
      this.input.setSelectionRange(caret, caret);
    }
    const wrong = this.app.problems.map((problem) => problem.line);
    const count = text.split("\n").length;
    if (this.#numbered === `${count} ${wrong}`) return;
    this.#numbered = `${count} ${wrong}`;
    fill(
      this.numbers,
      Array.from({ length: count }, (_, n) => (wrong.includes(n + 1) ? h("mark", null, `${n + 1}\n`) : `${n + 1}\n`)),
    );
    this.numbers.normalize();
  }

  goToLine(line) {
    const lines = this.input.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    this.input.focus();
    this.input.setSelectionRange(start, start);
    this.input.scrollTop = (line - 6) * parseFloat(getComputedStyle(this.input).lineHeight);
  }
}
