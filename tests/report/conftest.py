"""A headless Chromium, driven by Playwright, and small studies that are run in this process."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from piggynav.formats.inputs.study_layers import study_layers
from piggynav.runner.in_process import run_in_process
from piggynav.runner.prepared import prepare


class Browser:
    def __init__(self, chromium):
        self.chromium, self.page, self._requests, self._complaints = chromium, None, [], []

    def open(self, path, width=1280, scripts=True, height=900, unfolded=True, fragment=""):
        if self.page:
            self.page.close()
        self._requests, self._complaints = [], []
        self.page = self.chromium.new_page(
            viewport={"width": width, "height": height}, java_script_enabled=scripts, offline=True
        )
        self.page.on("request", lambda request: self._requests.append(request.url))
        for event in ("console", "pageerror", "dialog"):
            self.page.on(event, lambda said: self._complaints.append(said))
        self.page.goto(path.as_uri() + fragment)
        if unfolded:
            self.value("document.querySelectorAll('details').forEach(folded => folded.open = true)")

    def value(self, expression):
        return self.page.evaluate(expression)

    def requests(self):
        return [url for url in self._requests if not url.startswith("data:")]

    def complaints(self):
        return self._complaints

    def overflowing(self):
        """What sticks out of the window, or out of its own box. Only a long table may scroll."""
        return self.value("""[...document.querySelectorAll("body *")]
            .filter(x => !x.closest(".scroll:has(.wide)"))
            .filter(x => x.getBoundingClientRect().right > innerWidth + 0.5
                || !x.matches("section, details, figure, .frame") && x.scrollWidth > x.clientWidth + 1)
            .map(x => x.outerHTML.slice(0, 120))""")


@pytest.fixture
def start_browser():
    """For one test, since Playwright runs an event loop, which dask and a notebook would trip over."""
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        (pytest.fail if os.environ.get("PIGGYNAV_TEST_ORACLES") == "required" else pytest.skip)("no Chromium")
    with sync_playwright() as playwright:

        def start(environment=None):
            options = {
                "args": ["--host-resolver-rules=MAP * ~NOTFOUND"],
                "env": os.environ | (environment or {}),
            }
            return Browser(playwright.chromium.launch(executable_path=program, **options))

        yield start


@pytest.fixture
def browser(start_browser):
    return start_browser()


def run_stages(root, overrides, *files):
    """Store the results of a study, far sooner than Snakemake would."""
    prepared = prepare(study_layers(files, overrides | {"results_dir": str(root)}))
    run_in_process(prepared, cores=1, exports=False)
    return root


@pytest.fixture(scope="session")
def finish_study():
    return run_stages
