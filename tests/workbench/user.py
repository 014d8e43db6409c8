"""What a person does on the page, by the words that they see."""

import re

_FIND = """(table, [row, column]) => {
    const own = (cell) => cell.firstChild?.nodeType === Node.TEXT_NODE ? cell.firstChild.textContent : "";
    const place = [...table.tHead.rows[0].cells].findIndex((th) => own(th) === column);
    const texts = [...table.tBodies].map((body) => [...body.rows[0].cells].map((cell) => own(cell).split(" · ")[0]));
    const first = texts.findIndex((cells) => cells[0] === row);
    const line = row === null ? texts.length - 1 : first >= 0 ? first : texts.findIndex((cells) => cells.includes(row));
    return [typeof row === "number" ? row : line, column === null ? 0 : place];
}"""
_WATCH = """() => {
    window.errorsSeen = new Set();
    new MutationObserver(() => {
        for (const each of document.querySelectorAll("td[aria-invalid], #problems .bad, p.reason:not([hidden])"))
            errorsSeen.add(each.title || each.textContent);
    }).observe(document.body, { childList: true, subtree: true, attributes: true });
}"""


class User:
    def __init__(self, page, workbench):
        self.page, self.workbench, self.clicks = page, workbench, 0
        page.set_default_timeout(90_000)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(workbench.address)
        self.wait()
        page.evaluate(_WATCH)

    def wait(self):
        self.page.wait_for_selector("body[aria-busy=false]")

    def reload(self):
        self.page.reload()
        self.wait()

    def tab(self, label, section=None):
        self.clicks += 1
        self.page.locator("nav button", has_text=re.compile(f"^{label}")).click()
        self.wait()
        if section:
            self.click(section, "main")

    def click(self, label, within="body"):
        self.clicks += 1
        dialog = self.page.locator("dialog")
        scope = dialog if dialog.count() else self.page.locator(within)
        scope.get_by_role("button", name=re.compile(rf"^{re.escape(label)}(?!\w)")).last.click()
        self._settle()

    def _settle(self):
        self.page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")  # a dialog closes
        self.wait()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label, exact=True).select_option(label=option)
        self.wait()

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        self._settle()

    def type(self, *texts):
        """Tabs and line breaks are the Tab and Enter keys. Nothing waits for the server until the end of each text."""
        for text in texts:
            for part in re.split("([\t\n])", text):
                if part in ("\t", "\n"):
                    self.page.keyboard.press("Tab" if part == "\t" else "Enter")
                else:
                    self.page.keyboard.type(part)
            self._settle()

    def cell(self, grid, row=None, column=None):
        """A cell by its grid's title, a text in its row or its number, and its heading; or the last row's first."""
        table = self.page.get_by_role("grid", name=grid, exact=True)
        line, place = table.evaluate(_FIND, [row, column])
        assert min(line, place) >= 0, f"{grid} has no cell {row}, {column}"
        return table.locator("tbody").nth(line).locator("tr:first-child > td").nth(place)

    def select(self, grid, row=None, column=None):
        self.clicks += 1
        self.cell(grid, row, column).click(position={"x": 8, "y": 8})
        self.wait()

    def enter(self, grid, row, column, text):
        self.select(grid, row, column)
        self.type(f"{text}\n")

    def rows(self, grid):
        """The texts of a grid's rows, without the lines beneath them."""
        table = self.page.get_by_role("grid", name=grid, exact=True)
        return table.evaluate("(t) => [...t.tBodies].map((b) => [...b.rows[0].cells].map((c) => c.innerText))")

    def paste(self, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.press("Control+v")

    def download(self, what, form, path):
        self.click("Download", "header")
        with self.page.expect_download() as download:
            self.page.get_by_role("group", name=what).get_by_role("button", name=form).click()
        download.value.save_as(path)
        self.wait()
        return path

    def save_as(self, name):
        """In the dialog that is open. The page then opens that file."""
        with self.page.expect_navigation():
            self.page.keyboard.type(name)
            self.page.keyboard.press("Enter")
        self.wait()

    def level(self, function):
        return self.page.locator(f'.card[aria-label="{function}"] .level').inner_text()

    def text(self, selector):
        return " ".join(self.page.locator(selector).inner_text().split())

    def part(self, title):
        return self.text(f'section[aria-label^="{title}"]')

    @property
    def out_of_date(self):
        return self.page.locator("body.stale").count() == 1

    @property
    def errors_seen(self):
        """All that has been shown in red since the page was opened, however briefly."""
        return self.page.evaluate("[...errorsSeen]")
