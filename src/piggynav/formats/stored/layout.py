"""The files under `results_dir`."""

from dataclasses import dataclass
from pathlib import Path

_STUDY_FILES = {
    "sites": "sites.nc",
    "launches": "launches.nc",
    "existing": "existing.nc",
    "search_space": "search_space.nc",
    "summary": "summary.json",
    "report": "report.html",
    "archive": "archive.nc",
    "trades": "trades.nc",
    "trades_csv": "trades.csv",
    "case": "case.json",  # in a case's own folder
}
_OTHER_PLACES = {
    "figures": "figures",
    "tables": "tables",
    "cases": "trades.d",  # no design can have a name with a dot in it
    "outdated": "outdated.d",
    "stamps": ".stamps",
    "study_record": ".study.json",
    "copies": ".report-copies",  # of the figures and tables, in folders that Snakemake may delete
}
_DESIGN_FILES = {
    "design": "design.nc",
    "gdop": "gdop.nc",
    "availability": "availability.nc",
    "failures": "failures.nc",
    "failures_csv": "failures.csv",
    "cash_flow": "cash_flow.nc",
    "cash_flow_csv": "cash_flow.csv",
    "sooner": "sooner.nc",
    "sooner_csv": "sooner.csv",
    "front": "front.nc",
    "front_csv": "front.csv",
    "manifest": "manifest.nc",
    "manifest_csv": "manifest.csv",
    "plan": "plan.nc",
    "constellation": "constellation.txt",
    "transfer_txt": "transfer.txt",
    "verdict": "verdict.json",
    "launch_risk": "launch_risk.nc",
    "launch_risk_csv": "launch_risk.csv",
    "rollout": "rollout.nc",
    "rollout_csv": "rollout.csv",
    "timeline": "timeline.nc",
    "burns": "burns.csv",
    "omm": "constellation.omm.xml",
    "fleet": "fleet.txt",
    "czml": "deployment.czml",
    "oem": "trajectories.oem.zip",
}


def is_of_a_design(kind: str) -> bool:
    return kind in _DESIGN_FILES or kind == "transfer"


def is_of_a_trade(kind: str) -> bool:
    return kind in ("trades", "trades_csv", "case")


def is_of_a_front(kind: str) -> bool:
    return kind in ("front", "front_csv")


def is_of_a_real_mission(kind: str) -> bool:
    return kind.removesuffix("_csv") in ("failures", "cash_flow", "sooner")


def is_netcdf(kind: str) -> bool:
    return (_STUDY_FILES | _DESIGN_FILES)[kind].endswith(".nc")


@dataclass(frozen=True)
class ResultsLayout:
    root: Path

    def file(self, kind: str, design: str = "") -> Path:
        if kind == "checkpoint":
            return self.root / design / ".checkpoint"
        if kind in _DESIGN_FILES:
            return self.root / design / _DESIGN_FILES[kind]
        return self.root / (_STUDY_FILES | _OTHER_PLACES)[kind]

    def case(self, name: str) -> "ResultsLayout":
        """Of one case of a trade."""
        return ResultsLayout(self.file("cases") / name)

    def transfer(self, design: str, satellite: int | str) -> Path:
        return self.root / design / "transfers" / f"{satellite:0>3}.nc"

    def transfers_on_disk(self, design: str) -> list[Path]:
        """For tidying up. Only the manifest says which of them count."""
        return [path for path in self.transfer(design, 0).parent.glob("???*.nc") if path.stem.isdecimal()]

    def front_design(self, design: str, number: int) -> Path:
        return self.root / design / "front" / f"{number:03d}.txt"

    def front_on_disk(self, design: str) -> list[Path]:
        return [
            path for path in self.front_design(design, 0).parent.glob("???*.txt") if path.stem.isdecimal()
        ]

    def study_files(self) -> list[Path]:
        return [self.root / name for name in _STUDY_FILES.values()]

    def design_files(self, design: str) -> list[Path]:
        return [
            *(self.root / design / name for name in _DESIGN_FILES.values()),
            *self.transfers_on_disk(design),
            *self.front_on_disk(design),
        ]

    def log(self, stage: str, subject: str = "", satellite: int | str = 0) -> Path:
        return self.root / "logs" / f"{_job_name(stage, subject, satellite)}.log"

    def benchmark(self, stage: str, subject: str = "", satellite: int | str = 0) -> Path:
        return self.root / "benchmarks" / f"{_job_name(stage, subject, satellite)}.tsv"


def _job_name(stage: str, subject: str, satellite: int | str) -> Path:
    folder = _OTHER_PLACES["cases"] if stage == "run_case" else ""
    return Path(folder, subject, stage, f"{satellite:0>3}" if satellite else "")
