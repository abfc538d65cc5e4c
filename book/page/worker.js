// Python, in a worker. It takes the requests of sixdma/teaching/page/runner.py, one at a time.

const address = (name) => new URL(name, self.location.href).href;

async function fetched(name, options) {
  const reply = await fetch(address(name), options).catch(() => null);
  if (reply?.ok) return reply;
  const cause = reply ? `the server answered ${reply.status}` : "there is no connection";
  throw new Error(`${name.split("?")[0]} could not be fetched: ${cause}`);
}

// Fetch the large files here, since Pyodide reports neither its progress nor every failure.
async function download(files) {
  const total = files.reduce((sum, file) => sum + file.size, 0);
  let loaded = 0;
  const each = files.map(async ({ name, size, checksum }) => {
    const counter = new TransformStream({
      transform(piece, next) {
        self.postMessage({ kind: "loading", loaded: (loaded += piece.length), total });
        next.enqueue(piece);
      },
    });
    const reply = await fetched(`${name}?v=${checksum}`);
    const bytes = await new Response(reply.body.pipeThrough(counter)).arrayBuffer();
    if (bytes.byteLength !== size) throw new Error(`${name} did not arrive whole`);
    if (name.endsWith(".wasm") && !WebAssembly.validate(bytes))
      throw new Error("this browser's WebAssembly is too old");
    return [address(name), bytes];
  });
  return new Map(await Promise.all(each));
}

async function start() {
  if (!self.WebAssembly) throw new Error("WebAssembly is off in this browser");
  const { files, lock } = await (await fetched("files.json", { cache: "no-cache" })).json();
  const [contents, { loadPyodide }] = await Promise.all([
    download(files),
    import(address("pyodide.mjs")),
  ]);
  const headers = { "Content-Type": "application/wasm" };
  self.fetch = async (url) => new Response(contents.get(String(url)), { headers });
  const pyodide = await loadPyodide({ indexURL: address("."), lockFileContents: lock });
  const wheels = [...contents.keys()].filter((url) => url.endsWith(".whl"));
  await pyodide.loadPackage(wheels, { messageCallback() {} });
  contents.clear();
  pyodide.setStdin({ error: true });
  return pyodide.pyimport("sixdma.teaching.page.runner").run;
}

let started = null;
const reason = (error) =>
  String(error?.message ?? error)
    .trim()
    .split("\n")
    .at(-1);

self.addEventListener("message", async ({ data }) => {
  let run;
  try {
    run = await (started ??= start());
    self.postMessage({ kind: "ready" });
    run(JSON.stringify(data), (message) => self.postMessage(JSON.parse(message)));
    self.postMessage({ kind: "done" });
  } catch (error) {
    self.postMessage({ kind: run ? "crashed" : "unavailable", reason: reason(error) });
  }
});
