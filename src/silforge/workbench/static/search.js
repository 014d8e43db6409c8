// The search box. Enter goes to the marked hit, and waits for the hits if they are still on their way.

import { byId, fill, h } from "./dom.js";

export function bindSearch(app) {
  const [input, list] = [byId("search"), byId("hits")];
  let [hits, marked, latest, came] = [[], 0, Promise.resolve(), null];

  function draw(count = list.count) {
    const item = ({ title, kind, detail }, n) =>
      h("li", { role: "option", ariaSelected: String(n === marked), onclick: () => go(n) }, title, h("small", null, [kind, detail].filter(Boolean).join(" · ")));
    const rest = count > hits.length ? `and ${count - hits.length} more. Type more to narrow it.` : !count && "Nothing has these words.";
    fill(list, hits.map(item), rest && h("li.help", null, rest));
    Object.assign(list, { count, hidden: !input.value.trim() || document.activeElement !== input });
    list.children[marked]?.scrollIntoView({ block: "nearest" });
  }

  function go(place) {
    if (!hits[place]) return;
    const { path } = hits[place];
    input.value = "";
    list.hidden = true;
    app.show("", path);
  }

  input.oninput = () => {
    const name = input.value;
    latest = app.queue(async () => {
      if (name !== input.value) return;
      const found = await app.draft.ask("search", { name });
      [hits, marked] = [found.hits, 0];
      draw(found.count);
    });
  };
  input.onfocus = ({ relatedTarget }) => (came = relatedTarget);
  input.onblur = () => (list.hidden = true);
  list.onmousedown = (event) => event.preventDefault();
  input.onkeydown = (event) => {
    const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (by) {
      event.preventDefault();
      marked = Math.max(0, Math.min(hits.length - 1, marked + by));
      draw();
    } else if (event.key === "Enter") latest.then(() => input.value.trim() && go(marked));
    else if (event.key === "Escape") {
      event.preventDefault();
      input.value = "";
      if (came?.isConnected) came.focus({ preventScroll: true });
      else app.focusPage();
    }
  };
}
