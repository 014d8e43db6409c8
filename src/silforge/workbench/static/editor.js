// The box in which a cell is typed, with its list of choices. It keeps the focus while unseen, to catch the first key.

import { fill, h } from "./dom.js";

const MOST_CHOICES = 50;
const LAST_NAME = /[^\s,()[\]+]*$/;
const fold = (text) => text.toLowerCase();
const COMMON_WORD = /^(and|the|with|fai(l|ls|lu|lur|lure|lures)?|\d.*)$/;
const isTypical = ([, , words]) => words?.length > 0;

/** The typical figures that have a word which a typed one begins. Those with most come first. */
function byWords(figures, typed) {
  const starts = (typed.match(/[\p{L}\p{N}]{3,}/gu) ?? []).filter((word) => !COMMON_WORD.test(word));
  const count = ([, , words]) => starts.filter((start) => words.some((word) => word.startsWith(start) || start === `${word}s`)).length;
  return figures.filter(count).sort((one, other) => count(other) - count(one));
}

export class Editor {
  open = false;
  caretKeys = false; // after F2 the arrows move the caret; after plain typing they leave the cell, as in Excel
  #offer = {};
  #shown = []; // each a text, its detail and, for a typical figure, the words by which it is found
  #marked = -1;
  #unasked = false; // whether the mark is on the only completion, and not the user's own choice

  /** `lists` holds the server's suggestions, by the names that columns give. */
  constructor(lists, onChosen) {
    this.lists = lists;
    this.input = h("textarea.editor", { rows: 1, spellcheck: false, autocomplete: "off" });
    this.list = h("ul.choices", { role: "listbox", hidden: true });
    this.list.onmousedown = (event) => {
      event.preventDefault();
      const place = [...this.list.children].indexOf(event.target.closest("li"));
      if (place < 0) return;
      [this.#marked, this.#unasked] = [place, false];
      if (this.takeChoice()) onChosen();
    };
  }

  /** Start with a text or, without one, with what has just been typed. */
  begin(offer, text) {
    this.open = true;
    this.#offer = offer;
    this.caretKeys = text !== undefined;
    if (this.caretKeys) this.input.value = text;
    this.input.classList.add("open");
    this.update(this.caretKeys, !this.caretKeys);
  }

  end() {
    const text = this.input.value;
    this.open = false;
    this.input.value = "";
    this.input.classList.remove("open");
    this.list.hidden = true;
    return text;
  }

  typed({ inputType = "" }) {
    this.update(false, !inputType.startsWith("delete") && this.input.selectionEnd === this.input.value.length);
  }

  get #choices() {
    const { choices = [], list } = this.#offer;
    return this.lists[list]?.entries ?? choices.map((each) => (Array.isArray(each) ? each : [each, ""]));
  }

  /** List the choices that fit. The only one that begins with the text is marked, but PT-1 never becomes PT-10. */
  update(all = false, completes = false) {
    const text = this.#offer.many ? this.input.value.match(LAST_NAME)[0] : this.input.value.trim();
    const typed = fold(text);
    const fitting = this.#choices.filter((each) => !isTypical(each) && (all || fold(each[0]).includes(typed)));
    const figures = this.#choices.filter(isTypical);
    const typical = all ? figures : byWords(figures, typed); // never marked unasked, and behind what was typed
    const starting = all ? [] : fitting.filter(([choice]) => fold(choice).startsWith(typed));
    const exact = starting.find(([choice]) => choice === text) ?? starting.find(([choice]) => fold(choice) === typed);
    const [only] = starting.length === 1 && !(/\d$/.test(typed) && /\d/.test(starting[0][0][typed.length])) ? starting : [];
    this.#shown = [...new Set([exact, ...starting, ...fitting].filter(Boolean))].slice(0, MOST_CHOICES);
    this.#marked = typed && (exact || (completes && only)) ? 0 : -1;
    this.#unasked = !exact && this.#marked === 0;
    if (this.#offer.new && typed && !all && !exact && this.#shown.length + typical.length) this.#shown.push([text, `a new ${this.#offer.new}`]);
    this.#shown.push(...typical.slice(0, MOST_CHOICES));
    this.#draw();
  }

  /** Take the mark off a completion that was not asked for. False if there is none. */
  decline() {
    if (!this.#unasked || this.#offer.closed) return false;
    this.update();
    return true;
  }

  /** Move in the list. False if there is none. */
  step(by) {
    if (this.list.hidden) return false;
    this.#marked = Math.max(-1, Math.min(this.#shown.length - 1, this.#marked + by));
    this.#unasked = false;
    this.#draw();
    this.list.children[this.#marked]?.scrollIntoView({ block: "nearest" });
    return true;
  }

  /** Put the marked choice in. False if that added a name to a list, which may want more. */
  takeChoice() {
    const [choice] = this.#shown[this.#marked] ?? [];
    if (choice === undefined || this.list.hidden) return true;
    const { many } = this.#offer;
    const text = this.input.value;
    const last = text.match(LAST_NAME)[0];
    const isWhole = this.#unasked || fold(choice) === fold(last);
    const replaces = isWhole || (fold(choice).includes(fold(last)) && !this.#choices.some(([each]) => each === last));
    const joint = /\b(and|or|not)\b/.test(text) ? " and " : ", ";
    this.input.value = !many ? choice : (replaces ? text.slice(0, text.length - last.length) : text + joint) + choice;
    this.#marked = -1;
    this.#unasked = false;
    this.#draw();
    return !many || isWhole;
  }

  #draw() {
    const item = ([text, detail, words], place) =>
      h(words?.length ? "li.typical" : "li", { role: "option", ariaSelected: String(place === this.#marked) }, text, detail && h("small", null, detail));
    fill(this.list, this.#shown.map(item));
    this.list.hidden = !this.#shown.length;
    this.input.style.height = "0";
    this.input.style.height = `${this.input.scrollHeight + 4}px`;
    const box = this.input.getBoundingClientRect();
    const fits = box.bottom + this.list.offsetHeight < innerHeight;
    this.list.style.minWidth = `${box.width}px`;
    this.list.style.left = `${Math.max(0, Math.min(box.left, innerWidth - this.list.offsetWidth - 8))}px`;
    this.list.style.top = `${fits ? box.bottom + 1 : box.top - this.list.offsetHeight - 1}px`;
  }
}
