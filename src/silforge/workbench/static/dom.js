// Making elements. Text only ever becomes a text node, so users' words cannot become markup.

export const byId = (id) => document.getElementById(id);

/** An element from "tag.class.class", its properties and its children. Empty children are left out. */
export function h(kind, properties, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ").trim();
  if (properties) Object.assign(element, properties);
  element.append(...children.flat(3).filter(Boolean));
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(3).filter(Boolean));
}

export const button = (label, onclick, look = "") => h(`button.${look}`, { type: "button", onclick }, label);

/** Asks in a dialog. Gives the label of the button that was pressed, or "" for Esc. */
export function ask(title, body, labels) {
  const buttons = labels.map((value, n) => h(`button.${n ? "" : "primary"}`, { value, formNoValidate: n > 0 }, value));
  const form = h("form", { method: "dialog" }, h("h2", null, title), body, h("div.buttons", null, buttons));
  const dialog = document.body.appendChild(h("dialog", { ariaLabel: title }, form));
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      const focused = document.activeElement;
      dialog.remove();
      focused.blur(); // a closing dialog can give back the focus without the caret, and typing would go nowhere
      focused.focus({ preventScroll: true });
      resolve(dialog.returnValue);
    };
  });
}

/** Asks for some fields. Gives their texts by key, or null if the user backs out. */
export async function askFor(title, fields, verb, about = "") {
  const inputs = fields.map(({ tick, value = "", needed = false, options }) =>
    options
      ? h("select", null, ...options.map((text) => h("option", null, text)))
      : h("input", { type: tick ? "checkbox" : "text", value, required: needed, autocomplete: "off" }),
  );
  const labels = fields.map(({ label, tick }, n) =>
    tick ? h("label.tick", null, inputs[n], label) : h("label", null, label, inputs[n]),
  );
  const answer = ask(title, h("div", null, about && h("p", null, about), labels), [verb, "Cancel"]);
  inputs[0].select?.();
  if ((await answer) !== verb) return null;
  const text = (field, input) => (field.tick ? (input.checked ? "yes" : "") : input.value);
  return Object.fromEntries(fields.map((field, n) => [field.key, text(field, inputs[n])]));
}

/** No line may break within a figure such as 1.00e-6, a level or a verdict. */
export const unbroken = (text) =>
  text.split(/(\d\S*e-\d\S*|SIL \d|not met)/).map((part, n) => (n % 2 ? h("span.figure", null, part) : part));

export const tell = (title, lines) =>
  ask(
    title,
    h(
      "ul.notes",
      null,
      lines.map((line) => h("li", null, line)),
    ),
    ["Close"],
  );

let fading;

/** A passing remark in the status bar. */
export function say(text) {
  byId("said").textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => (byId("said").textContent = ""), 9000);
}

/** A message above the page that stays until it is dealt with. Without a text, it is taken away. */
export function banner(key, text, ...buttons) {
  const old = byId(`banner-${key}`);
  if (text && old?.firstChild.textContent === text) return;
  old?.remove();
  if (text)
    byId("banners").append(h("div.banner", { id: `banner-${key}`, role: "alert" }, h("span", null, text), buttons));
}
