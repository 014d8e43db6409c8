// The unsaved study: its text, its history, and the copies that outlive a reload or a closed tab.

import { request } from "./api.js";
import { banner } from "./dom.js";

const FORGOTTEN = 410;
const NO_ROOM = "This browser cannot hold the unsaved edits. Save before you reload.";
const MOST_STEPS = 300;
const TYPING_PAUSE_MS = 1000;
const LONG_TEXT = 100_000;
const KEEPING_PAUSE_MS = 400;

export class Draft {
  text = "";
  saved = { text: "", stamp: "" }; // the version of the file from which the edits started
  earlier = ""; // the last text without errors
  good = ""; // its version
  past = [];
  future = [];
  view = { page: "", picks: {} };
  #sent = { text: "", version: "" }; // the last text that the server is known to have
  #keeping;
  #key;
  #backup;
  #typedAt = 0;

  constructor(id, saved) {
    this.#key = `silforge:${id}`;
    this.#backup = `${this.#key}:${crypto.randomUUID()}`;
    navigator.locks.request(this.#backup + location.pathname, () => new Promise(() => {})); // held for as long as this tab lives
    this.reset(saved);
    addEventListener("pagehide", () => this.keep());
  }

  /** Make a request about the text, which is sent whole only if the server does not have it, or one near it. */
  async ask(action, asked = {}) {
    const { text, earlier, good } = this;
    const { text: base, version } = this.#sent;
    const whole = () => request(action, { ...asked, text, earlier: earlier === text ? "" : earlier });
    if (!version) return whole();
    return request(action, { ...asked, base: version, good, patch: text === base ? null : patchOf(base, text) }).catch(
      (error) => (error.status === FORGOTTEN ? whole() : Promise.reject(error)),
    );
  }

  /** Take the answer to a view that was asked of a text. Gives the text to which the answer belongs. */
  answered(asked, { text, patch, version, problems, view }) {
    const now = text ?? (patch ? patched(asked, patch) : asked);
    if (now !== asked) this.change(now);
    this.view = view;
    this.#sent = { text: now, version };
    if (!problems.length) Object.assign(this, { earlier: now, good: now && version });
    return now;
  }

  /** Go on as the study of another file, which now holds this text. */
  handOver(id, { text, stamp }) {
    this.forget(this.#backup);
    sessionStorage.removeItem(this.#key);
    this.#key = `silforge:${id}`;
    if (text === this.text) this.saved = { text, stamp };
    else this.reset({ text, stamp });
    this.keep();
  }

  get dirty() {
    return this.text !== this.saved.text;
  }

  /** Take up what this tab had before it was reloaded. */
  resume() {
    const kept = stored(() => sessionStorage.getItem(this.#key));
    if (!kept) return;
    if (kept.text !== kept.saved.text || kept.saved.stamp === this.saved.stamp) this.adopt(kept);
    else this.view = kept.view;
  }

  adopt({ backup, ...state }) {
    Object.assign(this, state, { good: "", earlier: state.earlier || state.text });
    if (this.keep()) this.forget(backup);
  }

  /** The unsaved edits of tabs that have closed or that belong to an earlier run, the newest first. */
  async orphans() {
    const alive = (await navigator.locks.query()).held.map((lock) => lock.name);
    const keys = stored(() => JSON.stringify(Object.keys(localStorage))) ?? [];
    return keys
      .filter((key) => key.startsWith(this.#key) && !alive.includes(key + location.pathname))
      .map((key) => stored(() => localStorage.getItem(key)))
      .filter((kept) => kept && kept.text !== this.text)
      .sort((a, b) => b.time - a.time);
  }

  forget(backup) {
    localStorage.removeItem(backup);
  }

  /** Start again from a version of the file. Undo cannot cross this, or it would take back another's changes. */
  reset({ text, stamp }) {
    Object.assign(this, { text, saved: { text, stamp }, earlier: text, good: "", past: [], future: [] });
  }

  /** Take a new text, as one step of the history. A run of typing is one step. */
  change(text, typed = false) {
    if (text === this.text) return;
    const continues = typed && Date.now() - this.#typedAt < TYPING_PAUSE_MS && this.past.length;
    const before = continues ? spliced(this.text, this.past.pop()) : this.text;
    this.past = [...this.past.slice(1 - MOST_STEPS), { ...difference(text, before), view: structuredClone(this.view) }];
    this.future = [];
    this.text = text;
    this.#typedAt = typed ? Date.now() : 0;
    this.keepSoon();
  }

  /** Undo or redo, and go to the page on which that step was made. */
  travel(back) {
    const [from, to] = back ? [this.past, this.future] : [this.future, this.past];
    const step = from.pop();
    if (!step) return;
    const text = spliced(this.text, step);
    to.push({ ...difference(text, this.text), view: step.view });
    this.text = text;
    if (this.view.page !== "changes") this.view = structuredClone(step.view);
    this.#typedAt = 0;
    this.keepSoon();
  }

  /** A long text is stored in a pause, so that storing it never holds up the page. */
  keepSoon() {
    const keep = () => banner("storage", !this.keep() && this.dirty && NO_ROOM);
    clearTimeout(this.#keeping);
    if (this.text.length < LONG_TEXT) keep();
    else this.#keeping = setTimeout(keep, KEEPING_PAUSE_MS);
  }

  /** Store the draft, without its history if room is short. False if the browser will not hold it. */
  keep() {
    const { text, saved, earlier, view } = this;
    const least = { text, saved, view, earlier: "", past: [], future: [], backup: this.#backup, time: Date.now() };
    for (const state of [{ ...least, earlier: earlier === text ? "" : earlier, past: this.past, future: this.future }, least]) {
      try {
        sessionStorage.setItem(this.#key, JSON.stringify(state));
        if (this.dirty) localStorage.setItem(this.#backup, JSON.stringify(least));
        else localStorage.removeItem(this.#backup);
        return true;
      } catch {
        continue;
      }
    }
    return false;
  }
}

function stored(read) {
  try {
    return JSON.parse(read());
  } catch {
    return null; // storage is switched off
  }
}

/** The one splice that turns `from` into `to`. */
function difference(from, to) {
  const most = Math.min(from.length, to.length);
  let start = 0;
  while (start < most && from[start] === to[start]) start++;
  let tail = 0;
  while (tail < most - start && from[from.length - 1 - tail] === to[to.length - 1 - tail]) tail++;
  return { start, end: from.length - tail, text: to.slice(start, to.length - tail) };
}

/** The same by lines, which the server counts as the page does. */
function patchOf(from, to) {
  const { start, end, text: lines } = difference(from.split("\n"), to.split("\n"));
  return [start, end, lines];
}

function patched(text, [start, end, lines]) {
  const old = text.split("\n");
  return old.slice(0, start).concat(lines, old.slice(end)).join("\n");
}

const spliced = (text, step) => text.slice(0, step.start) + step.text + text.slice(step.end);
