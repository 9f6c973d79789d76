"""A real server, and a visitor who drives it in Chromium."""

import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager, suppress

from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg

from reliadash.views.registry import MENU, label_of

CHROMIUM_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
ROW_HEIGHT, HEADER_HEIGHT, NAME_COLUMN = 30, 35, 80  # of an editable table, in pixels
# Streamlit's page looks idle until a busy server gets round to a click, so the socket is watched as well.
WATCH_SOCKET = """window.WebSocket = class extends WebSocket {
    constructor(...given) {
        super(...given);
        window.socket = this;
        this.addEventListener("message", () => (window.isUnanswered = false));
    }
    send(message) {
        if (message[0] >> 3 === RERUN) window.isUnanswered = true;  // the number of a protobuf's first field
        super.send(message);
    }
}""".replace("RERUN", str(BackMsg.RERUN_SCRIPT_FIELD_NUMBER))
PATIENCE_MS = 120_000  # only a failing test waits so long, or one on a very busy machine
expect.set_options(timeout=PATIENCE_MS)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(command=None, port=None, **popen):
    """Starts `reliadash`, or `command` with "{port}" filled in, and gives its address and its process."""
    port = port or free_port()
    command = command or [sys.executable, "-m", "reliadash", "--no-browser", "--port", "{port}"]
    saves = tempfile.TemporaryDirectory()  # never the user's own data folder
    popen["env"] = {**popen.get("env", os.environ), "RELIADASH_AUTOSAVE": saves.name}
    process = subprocess.Popen([str(part).format(port=port) for part in command], stdout=subprocess.DEVNULL, **popen)
    address, direct = f"http://127.0.0.1:{port}", urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(1800):
            assert process.poll() is None, "the server stopped"
            try:
                direct.open(f"{address}/_stcore/health", timeout=2).close()
                break
            except OSError:
                time.sleep(0.1)  # between tries
        else:
            raise TimeoutError("the server never answered")
        yield address, process
    finally:
        process.kill()
        process.wait()
        saves.cleanup()


class Visitor:
    """One browser with its own cookies. `page` is Playwright's."""

    def __init__(self, browser, address, screen="", width=1280, height=720, dark=False, settle=True):
        scheme = "dark" if dark else "light"
        self.context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=scheme)
        self.context.add_init_script(WATCH_SOCKET)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.goto(f"{address}/{screen}")
        if settle:
            self.settle()

    @property
    def main(self):
        return self.page.get_by_test_id("stMain")

    def settle(self):
        """Wait until the server has answered and finished, and no input is still holding back a change."""
        self.page.locator(".st-key-navigation a").first.wait_for()
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """() => {
                const idle = !window.isUnanswered
                    && document.querySelector('[data-test-script-state="notRunning"]')
                    && !document.querySelector('[data-stale="true"], [data-testid="stSkeleton"]');
                if (!idle) window.busyAt = performance.now();
                return performance.now() - window.busyAt > 350;
            }""",
            polling=50,
            timeout=PATIENCE_MS,
        )
        return self

    def go(self, screen):
        place = self.page.locator(".st-key-navigation")
        if screen in MENU:
            place.get_by_test_id("stPopoverButton").click()
            place = self.page.get_by_test_id("stPopoverBody")
        place.get_by_role("link", name=label_of(screen), exact=True).click()
        self.page.wait_for_url("**/" if screen == "home" else f"**/{screen}")
        return self.settle()

    def upload(self, file, box=0):
        """A path, or a (name, bytes) pair."""
        if isinstance(file, tuple):
            file = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator("input[type=file]").nth(box).set_input_files(file)
        return self.settle()

    def upload_together(self, paths):
        self.page.locator("input[type=file]").first.set_input_files(paths)
        self.page.wait_for_url("**/data")
        return self.settle()

    def click(self, label):
        self.page.get_by_text(label, exact=True).locator("visible=true").first.click()
        return self.settle()

    def fill(self, label, value):
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input")).first
        box.fill(str(value))
        box.press("Enter")
        return self.settle()

    def select(self, label, option):
        box = (
            self.page.locator('[data-testid="stSelectbox"], [data-testid="stMultiSelect"]').filter(has_text=label).first
        )
        box.locator("input").click()
        box.locator("input").fill(option)
        self.page.get_by_role("option", name=option, exact=True).first.click()
        return self.settle()

    def open_cell(self, row, column, editor="input", table=0, has_markers=True):
        """The editor of a table's cell. It is a canvas, so this clicks the row's name and steps right."""
        grid, first = self.main.get_by_test_id("stDataFrame").nth(table), int(has_markers)

        def selected(step):
            return grid.locator(f"#glide-cell-{first + step}-{row}[aria-selected=true]")

        for _ in range(4):  # a grid that has just moved can miss a click
            grid.scroll_into_view_if_needed()
            box = grid.bounding_box()
            across = NAME_COLUMN if has_markers else NAME_COLUMN / 4
            self.page.mouse.click(box["x"] + across, box["y"] + HEADER_HEIGHT + (row + 0.5) * ROW_HEIGHT)
            with suppress(BrowserTimeout):
                selected(0).wait_for(state="attached", timeout=4000)
                break
        for step in range(column + 1):
            selected(step).wait_for(state="attached")
            self.page.keyboard.press("ArrowRight" if step < column else "Enter")
        return self.page.locator(f".gdg-clip-region {editor}")

    def type_in_cell(self, text, row, column, **where):
        editor = self.open_cell(row, column, "textarea", **where)
        editor.fill(text)
        editor.press("Enter")
        return self.settle()

    def open_view(self, view):
        """For a view whose name is also a headline's."""
        self.page.locator(".st-key-view_row").get_by_text(view, exact=True).click()
        return self.settle()

    def slide(self, label, steps):
        for _ in range(steps):
            self.page.get_by_role("slider", name=label).first.press("ArrowRight")
            self.settle()
        return self

    def download(self, label):
        with self.page.expect_download(timeout=PATIENCE_MS) as started:
            self.page.get_by_role("button", name=label).first.click()
        return started.value.path().read_bytes()

    def sees(self, text):
        expect(self.main).to_contain_text(text)
        return self

    def sentence(self):
        return " ".join(self.main.locator(".rd-sentence").first.inner_text().split())

    def answer(self):
        """The sentence and the headline numbers."""
        return " ".join(self.main.locator(".rd-answer").first.inner_text().split())
