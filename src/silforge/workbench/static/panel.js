// The results that stand by a page, and the line that says what holds them up.

import * as blocks from "./blocks.js";
import { words } from "./controls.js";
import { button, byId, fill, h, unbroken } from "./dom.js";

const MOST_PROBLEMS = 3;
let drawn = "";

export function drawProblems(app) {
  const { problems } = app;
  const entry = (each) =>
    button(
      [h("b", null, `${each.lack ? "Still to give" : "To mend"} – ${each.where}. `), each.message],
      () => app.goToProblem(each),
      `bare.${each.lack ? "open" : "bad"}`,
    );
  const shown = problems.slice(0, problems[0]?.lack ? 1 : MOST_PROBLEMS);
  const rest = problems.length > shown.length ? `${problems.length - shown.length} more; F8 goes to each. ` : "";
  fill(byId("problems"), h("div", null, shown.map(entry)), h("small", null, `${rest}Results in grey are out of date.`));
  Object.assign(byId("problems"), { hidden: !problems.length, className: problems[0]?.lack ? "lacking" : "" });
}

export function drawPanel(app, panel) {
  document.body.dataset.panel = panel.place;
  const state = JSON.stringify(panel);
  if (state === drawn) return;
  drawn = state;
  if (!panel.place) fill(byId("panel"));
  else if (panel.blocks) fill(byId("panel"), ...panel.blocks.map((block) => blocks[block.type](block, app)));
  else fill(byId("panel"), (panel.place === "below" ? below : beside)(panel, app));
}

function beside({ headline, cards, more }, app) {
  return h(
    "div.result",
    null,
    h("h2", null, "Results"),
    headline.map((line) => h("p", null, words(line, app))),
    cards.map((each) => card(each, app)),
    more && button(more, () => app.show("overview"), "link"),
  );
}

/** The hazard under the cursor. */
function below({ scenario, steps, cards, more }, app) {
  if (!scenario) return h("p.help", null, "The answer for the hazard under the cursor appears here, with its bowtie.");
  const lacking = steps.flatMap((step, n) => [n ? "; " : "Still to give: ", words(step, app)]);
  return [
    h(
      "div.result",
      null,
      h("h2", null, scenario.title),
      lacking.length > 0 && h("p.open", null, lacking),
      cards.map((each) => card(each, app)),
      more && button(more, () => app.show("overview"), "link"),
      scenario.lines.map((line) => h("p", null, words(line, app))),
    ),
    h("div.bowtie.result", null, bowtie(scenario.bowtie)),
  ];
}

/** It fills the panel, but scrolls sooner than be too small to read. */
function bowtie(svg) {
  const image = blocks.picture("Bowtie", svg);
  image.style.minHeight = `${svg.match(/height="([\d.]+)"/)[1] / 14}rem`;
  return image;
}

function card({ id, name, level, needs, achieved, why, saved, verdict, tone, details }, app) {
  return h(
    "div.card",
    { role: "group", ariaLabel: id, title: details.join("\n") },
    h("span.who", null, button(id, () => app.show("", ["functions", id]), "link.strong"), name),
    h("span", null, h("span.help", null, "Required "), h("span.level", null, level)),
    h(`span.tag.${tone}`, null, verdict),
    h("span.needs", null, unbroken(needs)),
    achieved && h("span.achieved", null, h("span.help", null, "Achieved "), unbroken(achieved)),
    why && h("span.why", null, unbroken(why)),
    saved && h("span.saved", null, unbroken(`Saved study: ${saved}`)),
  );
}
