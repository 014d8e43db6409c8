"""From an edit to new figures in the workbench: from the Enter key to the painted page, in Chromium."""

import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from plants import plant
from playwright.sync_api import sync_playwright

from silforge.formats.examples import example_path
from silforge.formats.yaml.writer import write_yaml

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


def edit_times(browser, text, tab, grid, column):
    """The milliseconds of each edit of one cell. Each types a new figure, so no result is a remembered one."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(text, encoding="utf-8")
        command = [sys.executable, "-m", "silforge", "serve", path, "--port", "0", "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                page = browser.new_page(viewport={"width": 1366, "height": 768})
                page.goto(next(line.strip() for line in server.stdout if "http://" in line))
                page.locator(f"#tab-{tab}").click()
                row = page.get_by_role("grid", name=grid, exact=True).locator("tbody tr").first
                return [timed(page, row.locator("td").nth(column), f"0.0{number + 31}") for number in range(EDITS)]
            finally:
                page.close()
                server.terminate()


def timed(page, cell, value):
    cell.click()
    page.keyboard.type(value)
    page.wait_for_selector("body[aria-busy=false]")
    page.evaluate(WATCH)
    page.keyboard.press("Enter")
    return page.evaluate("window.timed")


def main():
    tunnel, large = example_path("tunnel").read_text("utf-8"), write_yaml(plant(200))
    cases = [
        ("tunnel, a PFD", tunnel, "subsystems", "Subsystems", 3, 100),
        ("200 hazards, a PFD", large, "subsystems", "Subsystems", 3, 1000),
        ("200 hazards, a frequency, with the bowtie", large, "lopa", "Causes", 2, 1000),
    ]
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        for name, *case, goal in cases:
            times = edit_times(browser, *case)
            print(f"{name}: median {statistics.median(times):.0f} ms, worst {max(times):.0f} ms (goal: {goal} ms)")


if __name__ == "__main__":
    main()
