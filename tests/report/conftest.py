"""A headless Chromium, driven over its debugging pipe, and small studies that are run stage by stage."""

import json
import os
import select
import shutil
import subprocess

import pytest

from piggynav.formats.inputs.study_file import load_study
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.in_turn import InTurn
from piggynav.runner.job import Job
from piggynav.runner.user_files import take_files

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--hide-scrollbars", "--remote-debugging-pipe"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
]


class Browser:
    def __init__(self, program, profile, environment=None):
        flags = [*FLAGS, f"--user-data-dir={profile}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
        # Chromium reads commands from descriptor 3 and answers on 4.
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1 </dev/null', "sh", program, *flags],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
            env=os.environ | (environment or {}),
        )
        self.unread, self.events, self.session, self.calls = b"", [], {}, 0
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self.session = self.call("Target.attachToTarget", targetId=target, flatten=True)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.call(f"{domain}.enable")

    def receive(self):
        while b"\0" not in self.unread:
            assert select.select([self.process.stdout], [], [], 60.0)[0], "Chromium does not answer"
            chunk = self.process.stdout.read(1 << 20)
            assert chunk, "Chromium has quit"
            self.unread += chunk
        message, self.unread = self.unread.split(b"\0", 1)
        self.events.append(json.loads(message))
        return self.events[-1]

    def call(self, method, **params):
        self.calls += 1
        command = {"id": self.calls, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(command).encode() + b"\0")
        while (message := self.receive()).get("id") != self.calls:
            pass
        assert "error" not in message, message
        return message["result"]

    def open(self, path, width=1280):
        """Load the page, and unfold all of it."""
        self.call(
            "Emulation.setDeviceMetricsOverride", width=width, height=900, deviceScaleFactor=1, mobile=False
        )
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.receive()
        self.value("document.querySelectorAll('details').forEach(folded => folded.open = true)")

    def value(self, expression):
        answer = self.call("Runtime.evaluate", expression=expression, returnByValue=True)
        assert "exceptionDetails" not in answer, answer
        return answer["result"].get("value")

    def seen(self, *methods):
        return [event["params"] for event in self.events if event.get("method") in methods]

    def requests(self):
        urls = [event["request"]["url"] for event in self.seen("Network.requestWillBeSent")]
        return [url for url in urls if not url.startswith("data:")]

    def complaints(self):
        return self.seen(
            "Log.entryAdded",
            "Runtime.consoleAPICalled",
            "Runtime.exceptionThrown",
            "Page.javascriptDialogOpening",
        )

    def overflowing(self):
        """What sticks out of the window, or out of its own box. Only a long table may scroll."""
        return self.value("""[...document.querySelectorAll("body *")]
            .filter(x => !x.closest(".scroll:has(.wide)"))
            .filter(x => x.getBoundingClientRect().right > innerWidth + 0.5
                || !x.matches("section, details, figure, .frame") && x.scrollWidth > x.clientWidth + 1)
            .map(x => x.outerHTML.slice(0, 120))""")

    def close(self):
        self.process.stdin.close()  # which ends Chromium
        try:
            self.process.wait(10.0)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.process.stdout.close()


@pytest.fixture(scope="session")
def start_browser(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("Chromium is not installed")
    started = []

    def start(environment=None):
        started.append(Browser(program, tmp_path_factory.mktemp("chromium"), environment))
        return started[-1]

    yield start
    for browser in started:
        browser.close()


@pytest.fixture(scope="session")
def browser(start_browser):
    return start_browser()


def run_stages(root, overrides, *files):
    """Store the results of a study, far sooner than Snakemake would."""
    study = load_study(files, overrides)
    settings = study.model_dump(mode="json")
    files = tuple(file.path for file in take_files(settings, root, []))
    stages = InTurn(Job(ResultsLayout(root), settings, study.seed, files=files))
    stages.read_inputs()
    for name in study.designs:
        stages.design_and_verify(name)
        for stage in ("compute_gdop", "measure_availability", "assess_launch_risk", "measure_rollout"):
            stages.run(stage, name)
    stages.run("summarise_study", names=list(study.designs))
    return root


@pytest.fixture(scope="session")
def finish_study():
    return run_stages
