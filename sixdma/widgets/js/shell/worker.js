// Runs a view's jobs off the page's thread.
import * as jobs from "../mathematics/jobs.js";

const byName = { ...jobs };
addEventListener("message", ({ data: [name, ...args] }) => postMessage(byName[name](...args)));
