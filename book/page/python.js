// The page's one Python. It is loaded for the first request, and again after a stop.

const WORKER = new URL("worker.js", document.currentScript.src);
const queue = []; // the first job is the one that runs
let worker = null;

// End the worker, and tell every job why. Without shared memory, nothing else can stop Python.
function end(message) {
  worker?.terminate();
  worker = null;
  for (const job of queue.splice(0)) job.listen(message);
}

function receive(message) {
  if (["crashed", "unavailable"].includes(message.kind)) return end(message);
  if (message.kind !== "done") return queue[0]?.listen(message);
  queue.shift().listen(message);
  if (queue.length) send(queue[0].request);
}

function send(request) {
  if (!worker) {
    if (!WORKER.protocol.startsWith("http")) {
      const reason = "the page was opened as a file. Show the book with a server: make serve";
      return end({ kind: "unavailable", reason });
    }
    const own = (worker = new Worker(WORKER, { type: "module" }));
    own.addEventListener("message", ({ data }) => own === worker && receive(data));
    own.addEventListener("error", () => {
      if (own === worker) end({ kind: "unavailable", reason: "worker.js could not be loaded" });
    });
    queue[0].listen({ kind: "loading", loaded: 0, total: 0 });
  }
  worker.postMessage(request);
}

// `listen` gets each message. The last is "done", "stopped", "crashed" or "unavailable".
export function ask(request, listen) {
  queue.push({ request, listen });
  if (queue.length === 1) send(request);
  else listen({ kind: "waiting" });
}

export const stop = () => end({ kind: "stopped" });
