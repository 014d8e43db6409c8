// The results that stand beside every page, and the errors that hold them up.

import { button, byId, fill, h } from "./dom.js";

const MOST_PROBLEMS = 20;
const MOST_OPEN_CARDS = 2;
const opened = new Map(); // the cards that the user opened or closed

export function drawPanel(app, { headline, cards, more, findings, severities, steps }) {
  const { problems } = app;
  const problem = (each) =>
    h(
      "li",
      null,
      button([h("b", null, each.where), each.message], () => app.show(each.page, each.path, each.line), "plain"),
    );
  const step = ({ page, text, done }) =>
    h(
      `li.${done ? "done" : ""}`,
      null,
      button(text, () => app.show(page), "link"),
    );
  fill(
    byId("panel"),
    problems.length > 0 &&
      h(
        "section.problems",
        null,
        h("h2", null, `${problems.length} to mend`),
        h("ul", null, problems.slice(0, MOST_PROBLEMS).map(problem)),
      ),
    steps.length > 0 && h("section.steps", null, h("h2", null, "To reach a SIL"), h("ol", null, steps.map(step))),
    headline.length > 0 && h("h2", null, "Results", h("span.tag.warning.when-stale", null, "out of date")),
    h(
      "div.result",
      null,
      headline.map(({ text, tone }) => h(`p.headline.${tone}`, null, unbroken(text))),
      cards.map((each) => card(each, cards.length <= MOST_OPEN_CARDS)),
      more &&
        h(
          "p",
          null,
          button(more, () => app.show("functions"), "link"),
        ),
      findings > 0 &&
        h(
          "p",
          null,
          "Findings: ",
          button(severities, () => app.show("findings"), "link"),
        ),
    ),
  );
}

/** No line may break within a figure such as 1.00e-6, a level or a verdict. */
const unbroken = (text) =>
  text.split(/(\d\S*e-\d\S*|SIL \d|not met)/).map((part, n) => (n % 2 ? h("span.figure", null, part) : part));
const sentence = (text) => h("p", null, unbroken(text));

function card({ id, name, level, needs, achieved, why, saved, verdict, tone, details }, few) {
  const summary = h(
    "summary",
    { onclick: () => opened.set(id, !element.open) },
    h("span.who", null, h("b", null, id), name),
    h("span.label", null, "Required"),
    h("span.level", null, level),
    h(`span.tag.${tone}`, null, verdict),
    h("span.needs", null, unbroken(needs)),
    h("span.achieved", null, h("span.label", null, "Achieved "), unbroken(achieved)),
    why && h("span.why", null, unbroken(why)),
    saved && h("span.saved", null, unbroken(`Saved study: ${saved}`)),
  );
  const element = h("details.card", { open: opened.get(id) ?? few, ariaLabel: id }, summary, details.map(sentence));
  return element;
}
