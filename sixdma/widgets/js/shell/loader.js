// anywidget takes the text of one module, and a page that is opened as a file may import none. This
// one turns the texts of the others into real modules: each gets an address in the page, and its
// imports are pointed at theirs.

export function linker(sources) {
  const addresses = {};
  const resolve = (path, from) => new URL(path, `file:///${from}`).pathname.slice(1);
  return function link(name) {
    const linked = () =>
      sources[name].replace(
        / from "(\.[^"]+)"/g,
        (_, path) => ` from "${link(resolve(path, name))}"`,
      );
    return (addresses[name] ??= URL.createObjectURL(
      new Blob([linked()], { type: "text/javascript" }),
    ));
  };
}

// Start a view under a host's `connect`: that of shell/notebook.js or of shell/site.js.
export async function start(host, name, sources, ...rest) {
  const link = linker(sources);
  const [{ connect }, view] = await Promise.all([
    import(link(`shell/${host}.js`)),
    import(link(`views/${name}.js`)),
  ]);
  const startWorker = () => new Worker(link("shell/worker.js"), { type: "module" });
  return connect(view.default, startWorker, ...rest);
}

export default {
  render: ({ model, el }) => start("notebook", model.get("name"), model.get("modules"), model, el),
};
