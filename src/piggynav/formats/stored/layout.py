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
    "figures": "figures",
    "tables": "tables",
    "archive": "archive.nc",
    "trades": "trades.nc",
    "trades_csv": "trades.csv",
    "case": "case.json",  # in a case's own folder
    "stamps": ".stamps",
}
_DESIGN_FILES = {
    "design": "design.nc",
    "gdop": "gdop.nc",
    "availability": "availability.nc",
    "manifest": "manifest.nc",
    "manifest_csv": "manifest.csv",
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
    "czml": "deployment.czml",
    "oem": "trajectories.oem.zip",
    "checkpoint": ".checkpoint",
}


@dataclass(frozen=True)
class ResultsLayout:
    root: Path

    def file(self, kind: str, design: str = "") -> Path:
        return (
            self.root / design / _DESIGN_FILES[kind]
            if kind in _DESIGN_FILES
            else self.root / _STUDY_FILES[kind]
        )

    def case(self, name: str) -> "ResultsLayout":
        """Of one case of a trade. No design can have the name of the folder that holds them."""
        return ResultsLayout(self.root / "trades.d" / name)

    def transfer(self, design: str, satellite: int | str) -> Path:
        return self.root / design / "transfers" / f"{satellite:0>3}.nc"
