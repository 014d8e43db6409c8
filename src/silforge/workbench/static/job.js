// An answer that takes a search. It is asked for beside the page, so typing goes on, and it can be stopped.

import { request } from "./api.js";
import * as blocks from "./blocks.js";
import { button, fill, h } from "./dom.js";

const PAUSE_MS = 300;

export class Job {
  #version = "";
  #timer;
  #run = 0;

  constructor(app) {
    this.app = app;
    this.title = h("h2");
    this.state = h("div.tools", { role: "status" });
    this.body = h("div.result");
    this.element = h("section.job", null, h("div.heading", null, this.title, this.state), this.body);
  }

  update({ key, title, version }) {
    this.name = key;
    this.title.textContent = this.element.ariaLabel = title;
    const now = JSON.stringify([version, this.app.versions]);
    if (now !== this.#version) this.#start();
    this.#version = now;
  }

  #start() {
    const run = ++this.#run;
    this.words = h("span.help", null, "Searching");
    fill(this.state, h("progress"), this.words, button("Stop", () => this.#stopped("Stopped."), "quiet"));
    this.element.ariaBusy = "true";
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#poll(run), PAUSE_MS);
  }

  async #poll(run) {
    const failed = ({ message }) => ({ done: true, failure: message });
    const { done, share, seconds, failure, blocks: found } = await this.app.draft.ask("work", { name: this.name }).catch(failed);
    if (run !== this.#run) return;
    if (!done) {
      this.words.textContent = seconds > 1 ? `Searching, ${seconds} s` : "Searching";
      if (share) this.state.firstChild.value = share;
      this.#timer = setTimeout(() => this.#poll(run), PAUSE_MS);
    } else if (failure) this.#stopped(failure);
    else {
      this.element.ariaBusy = "false";
      fill(this.state);
      fill(this.body, ...found.map((block) => blocks[block.type](block, this.app)));
    }
  }

  #stopped(reason) {
    this.end();
    fill(this.state, button("Search again", () => this.#start(), "quiet"));
    fill(this.body, h("p.help", null, reason));
  }

  end() {
    this.#run++;
    clearTimeout(this.#timer);
    if (this.element.ariaBusy === "true") request("work").catch(() => {}); // which stops it
    this.element.ariaBusy = "false";
  }
}
