// Draw widgets as they start, with no browser: a list of widgets in, as JSON, and a list of HTML out.
import { readFileSync } from "node:fs";

const SCRIPTS = new URL("../sixdma/widgets/js/", import.meta.url);
const load = (path) => import(new URL(path, SCRIPTS));
const [jobs, { inputs }, { markup }, { fieldsOf, initial }] = await Promise.all(
  ["mathematics/jobs.js", "shell/inputs.js", "shell/markup.js", "shell/state.js"].map(load),
);

async function still({ name, fields: described, data, hints: [above, below] }, index) {
  // A view keeps caches, so each widget gets its own copy, as it does in the page.
  const view = (await load(`views/${name}.js?${index}`)).default;
  const fields = fieldsOf(view, described);
  const state = initial(fields);
  const result = await view.prepare?.(state, data, (job, ...args) => jobs[job](...args));
  const views = ["wide", "narrow"].map((size) => {
    const { html } = markup(view, state, data, { fields, narrow: size === "narrow", result });
    const inert = html
      .replaceAll("<button ", "<button disabled ")
      .replaceAll(/ (tabindex|aria-live)="\w+"/g, "");
    return `<div class="view ${size}">${inert}</div>`;
  });
  return above + views.join("") + inputs(described) + below;
}

console.log(JSON.stringify(await Promise.all(JSON.parse(readFileSync(0, "utf8")).map(still))));
