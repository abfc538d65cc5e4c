// Draw widgets as they start, with no browser: a list of widgets in, as JSON, and a list of HTML out.
import { readFileSync } from "node:fs";

const SCRIPTS = new URL("../sixdma/widgets/js/", import.meta.url);
const load = (path) => import(new URL(path, SCRIPTS));
const [{ escaped }, jobs, { markup }, { fieldsOf, initial }] = await Promise.all(
  ["drawing/svg.js", "mathematics/jobs.js", "shell/markup.js", "shell/state.js"].map(load),
);

function control({ label, value, min, max, options, kind }) {
  if (kind === "switch") return `<div>${value ? "☑" : "☐"} ${escaped(label)}</div>`;
  const track = `<i style="--at:${(100 * (value - min)) / (max - min || 1)}%"></i>`;
  return `<div><span>${escaped(label)}</span>${options ? escaped(options[value]) : `${track}<span>${value}</span>`}</div>`;
}

async function still({ name, fields, data, hints }, index) {
  // A view keeps caches, so each widget gets its own copy, as it does in the page.
  const view = (await load(`views/${name}.js?${index}`)).default;
  const state = initial(fieldsOf(view, fields, data));
  const result = await view.prepare?.(state, data, (job, ...args) => jobs[job](...args));
  const [wide, narrow] = [false, true].map(
    (each) => markup(view, state, data, { narrow: each, result }).html,
  );
  const views = wide === narrow ? { "": wide } : { wide, narrow };
  const dead = (html) =>
    html.replaceAll("<button ", "<button disabled ").replaceAll(/ (tabindex|aria-live)="\w+"/g, "");
  return `<div class="sixdma-widget still">
    ${Object.entries(views)
      .map(([size, html]) => `<div class="${size}">${dead(html)}</div>`)
      .join("")}
    <div class="controls">${Object.values(fields)
      .toSorted((a, b) => a.row - b.row)
      .map(control)
      .join("")}</div>
    <div class="hints"><div class="widget-html-content">${hints}</div></div></div>
    <noscript><p>This is a still picture. Turn on JavaScript to use the widget.</p></noscript>`;
}

console.log(JSON.stringify(await Promise.all(JSON.parse(readFileSync(0, "utf8")).map(still))));
