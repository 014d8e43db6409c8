"""From an edit to new figures in the workbench: from the Enter key to the painted page, in Chromium."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from silforge.formats.examples import example_path

EDITS = 15
WATCH = """() => {
    const figures = () => [...document.querySelectorAll("td.result")].map((cell) => cell.textContent).join();
    const before = figures();
    window.timed = new Promise((resolve) => {
        let start;
        addEventListener("keydown", (event) => (start = event.timeStamp), { once: true, capture: true });
        const observer = new MutationObserver(() => {
            if (figures() === before) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        observer.observe(document.body, { childList: true, subtree: true });
    });
}"""
ROW = "[...document.querySelectorAll('.grid:focus-within tbody')].findIndex((row) => row.matches('.current'))"
TUNNEL = [("a PFD", "LHD", 3, "0.0{}")]
PLANT = [
    ("a cause's frequency", "H-442", 4, "0.0{}"),
    ("an IPL's PFD", "H-442", 10, "0.0{}"),
    ("a tag's test interval", "SIF-142", 8, "{} weeks"),
]
"""For each case: what is searched for, the column that is typed in in that row, and the figure."""


def measure(browser, name, text, cases, goal):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "silforge", "serve", path, "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            try:
                page.goto(next(line.strip() for line in server.stdout if "http://" in line))
                for what, *case in cases:
                    times = edit_times(page, *case)
                    spread = f"median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms"
                    print(f"{name}, {what}: {spread} (goal: {goal} ms)")
            finally:
                page.close()
                server.terminate()


def edit_times(page, sought, column, figure):
    """The milliseconds of each edit of one cell. Each types a new figure, so no result is a remembered one."""
    settle(page)
    page.get_by_label("Search").fill(sought)
    settle(page)
    page.keyboard.press("Enter")
    page.wait_for_selector(".grid:focus-within")
    settle(page)
    cell = page.locator(".grid:focus-within tbody").nth(page.evaluate(ROW)).locator("td").nth(column)
    return [timed(page, cell, figure.format(number + 31)) for number in range(EDITS)]


def settle(page):
    page.wait_for_selector("body[aria-busy=false]", timeout=120_000)


def timed(page, cell, value):
    cell.click(position={"x": 8, "y": 8})
    page.keyboard.type(value)
    settle(page)
    page.evaluate(WATCH)
    page.keyboard.press("Enter")
    return page.evaluate("window.timed")


def main():
    plant = subprocess.check_output([sys.executable, Path(__file__).with_name("voted_plant.py"), "300"], text=True)
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        measure(browser, "tunnel", example_path("tunnel").read_text("utf-8"), TUNNEL, 100)
        measure(browser, "300 functions and 900 hazards", plant, PLANT, 200)


if __name__ == "__main__":
    main()
