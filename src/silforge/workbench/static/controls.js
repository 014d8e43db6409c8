// Buttons, pickers and links, from the server's description of them.

import { button, h, unbroken } from "./dom.js";

/** Some words: plain, as a tag, or as a link. */
export function words({ text, tone = "", tag, strong, faint, command }, app) {
  const look = `${tone}.${strong ? "strong" : ""}.${faint ? "faint" : ""}`;
  if (command) return Object.assign(button(unbroken(text), () => app.perform(command), `link.${look}`), { name: text });
  return h(`span.${tag && text ? "tag" : ""}.${look}`, null, unbroken(text));
}

export function select({ key, options, chosen, title, label }, app) {
  const choices = options.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  const onchange = ({ target }) => app.pick({ [key]: target.value });
  return h("select", { name: key, ariaLabel: title || label, onchange }, choices);
}

const KINDS = {
  picker: (control, app) => h(`label.picker.${control.look ?? ""}`, null, control.label, select(control, app)),
  sections: ({ key, options, chosen }, app) =>
    h(
      "div.sections",
      { role: "group" },
      options.map(([value, label]) =>
        Object.assign(
          button(label, () => app.pick({ [key]: value }, true)),
          { name: `${key}:${value}`, ariaPressed: String(value === chosen) },
        ),
      ),
    ),
  button: ({ label, title, command, look = "quiet", off = false, step }, app) => {
    const element = button(label, () => app.perform(command), step ? "step" : look);
    if (step) Object.assign(element, { ariaLabel: title }).dataset.step = step;
    return Object.assign(element, { name: label, title: step ? `${title} (Alt-${step[0]})` : title, disabled: off });
  },
  remark: ({ label, look = "" }) => h(`span.remark.${look}`, null, label),
  gap: () => h("span.gap"),
};

export const controls = (listed, app) => listed.map((control) => KINDS[control.control](control, app));
