"""A reader's JupyterLab: its server, and a notebook of one cell with a live kernel."""

import ast
import contextlib
import json
import os
import secrets
import socket
import subprocess
import sys
import time

import nbformat

from tests.conftest import ROOT

PANEL = "jupyterapp.shell.currentWidget"
KERNEL = f"{PANEL}?.sessionContext?.session?.kernel"


@contextlib.contextmanager
def serve(folder, packages=None):
    """Yield the address of `folder/test.ipynb`. Those in `packages` replace the installed ones."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    nbformat.write(nbformat.v4.new_notebook(metadata=kernel), folder / "test.ipynb")
    (folder / "labconfig").mkdir()
    off = {"@jupyterlab/apputils-extension:announcements": True}
    quiet = {"disabledExtensions": off, "buildAvailable": False, "buildCheck": False}
    (folder / "labconfig/page_config.json").write_text(json.dumps(quiet))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port, token = probe.getsockname()[1], secrets.token_hex()
    env = os.environ | {f"JUPYTER_{each}_DIR": str(folder) for each in ("CONFIG", "DATA")}
    env |= {"JUPYTER_TOKEN": token, "PYTHONPATH": str(ROOT)}
    if packages:
        env["PYTHONPATH"] += os.pathsep + str(packages)
        env["JUPYTER_PATH"] = str(packages / "share/jupyter")
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"]
    command += [f"--port={port}", "--port-retries=0", "--expose-app-in-browser"]
    command += ["--LabApp.extension_manager=readonly"]
    command += ["--ServerApp.jpserver_extensions=jupyter_lsp=False"]  # it is slow to start
    with subprocess.Popen(command, cwd=folder, env=env) as server:
        try:
            deadline = time.monotonic() + 60
            while not any(folder.glob("runtime/jpserver-*.json")):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}/lab/tree/test.ipynb?token={token}"
        finally:
            server.terminate()


class Notebook:
    def __init__(self, page, address):
        self.page, self.root = page, page.locator(".sixdma-widget").first
        page.goto(address)
        page.wait_for_function(f"window.jupyterapp && {KERNEL}?.status === 'idle'", timeout=90_000)
        page.evaluate(f"""() => {KERNEL}.anyMessage.connect((_, {{ direction, msg }}) => {{
          if (direction === "send" && msg.header.msg_type === "comm_msg") window.sent++;
        }})""")

    def show(self, code, views=1):
        """Run the cell with this code, and wait for its widgets."""
        self.page.evaluate(
            f"""async (code) => {{
              {PANEL}.content.activeCell.model.sharedModel.setSource(code);
              await jupyterapp.commands.execute("notebook:run-cell");
              window.sent = 0;
            }}""",
            code,
        )
        self.page.locator(".sixdma-widget .view.ready").nth(views - 1).wait_for(state="attached")

    def python(self, expression="0", after=""):
        """The value of an expression in the kernel, after some statements."""
        reply = self.page.evaluate(
            f"""async ([code, value]) => (await {KERNEL}
              .requestExecute({{ code, user_expressions: {{ value }} }}).done).content""",
            [after, expression],
        )
        assert reply["status"] == "ok", reply
        return ast.literal_eval(reply["user_expressions"]["value"]["data"]["text/plain"])

    def sent(self):
        """How many messages the widgets have sent to the kernel since the cell ran."""
        return self.page.evaluate("sent")

    def slider(self, label):
        return self.page.locator(".widget-slider", has_text=label)

    def shown(self, label):
        """The value beside a slider, in each view."""
        texts = self.slider(label).locator(".widget-readout").all_text_contents()
        return [float(text.replace("−", "-")) for text in texts]

    def handle(self, label):
        return self.root.get_by_role("slider", name=label).and_(self.slider(label).locator("*"))

    def type(self, label, value, key="Enter"):
        readout = self.slider(label).first.locator(".widget-readout")
        readout.fill(str(value))
        readout.press(key)

    def drag(self, thing, right, down=0, steps=4):
        thing.evaluate("(e) => e.scrollIntoView({ block: 'nearest' })")
        box = thing.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + right, y + down, steps=steps)
        self.page.mouse.up()

    def words(self):
        """What each view says of its state."""
        return self.page.locator(".sixdma-widget .readout").all_text_contents()

    def until(self, read, expected):
        deadline = time.monotonic() + 20
        while (found := read()) != expected:
            assert time.monotonic() < deadline, (found, expected)
            self.page.wait_for_timeout(30)
