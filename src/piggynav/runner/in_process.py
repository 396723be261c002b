"""Runs a whole study in the caller's process, with the care for its results folder that the workflow has."""

import logging
import shutil
from contextlib import ExitStack

import scipy.linalg  # noqa: F401  It loads a BLAS of its own, which must be there to be limited
from threadpoolctl import threadpool_limits

from piggynav.formats.inputs.download import download
from piggynav.runner.engine import DueJob
from piggynav.runner.in_turn import InTurn
from piggynav.runner.locks import lock_results
from piggynav.runner.prepared import PreparedStudy
from piggynav.settings.stages import STAGES

_NOT_RUN = ("write_report", "pack_archive")  # the archive holds the report
_EXPORTS = ("export_design", "export_trajectories")


def run_in_process(prepared: PreparedStudy, cores: int, exports: bool) -> None:
    """What is set aside is told in a warning, or in a note on the exception."""
    pipeline, folder, layout = prepared.pipeline, prepared.folder, prepared.folder.layout
    stages = [name for name in STAGES if name not in _NOT_RUN and (exports or name not in _EXPORTS)]
    due = [
        DueJob(stage, subject, pipeline.paths(STAGES[stage].writes, layout, subject), [])
        for stage in stages
        for subject in pipeline.subjects(stage)
    ]
    # With one thread, as in the workflow's jobs, sums are taken in one order.
    with ExitStack() as held, threadpool_limits(1):
        lock_results(layout.root, held.callback)
        folder.prepare(due, {path for job in due for path in job.outputs})
        try:
            for file in prepared.files:
                if file.download and not file.path.exists():
                    download(file.download["url"], file.download["sha256"], file.path)
            InTurn(pipeline, layout, cores, pipeline.settings["cluster"], stamped=True).run_all(stages)
        except BaseException as error:
            if set_aside := folder.finish(succeeded=False):
                error.add_note(set_aside)
            raise
        if set_aside := folder.finish(succeeded=True):
            logging.getLogger(__name__).warning(set_aside)
        for design in pipeline.designs:
            shutil.rmtree(layout.file("checkpoint", design), ignore_errors=True)
