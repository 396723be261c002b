"""A study that is checked and ready to run, whether under Snakemake or in one process."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from piggynav.formats.inputs.study_file import case_studies, left_out, study_of_layers
from piggynav.formats.inputs.study_layers import StudyLayer
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.pipeline import Pipeline
from piggynav.runner.results_folder import ResultsFolder
from piggynav.runner.study_record import StudyRecord
from piggynav.runner.user_files import UserFile, take_files
from piggynav.settings.sources import public_trades
from piggynav.settings.study import Study
from piggynav.settings.trades import NOT_VARIED


class PreparedStudy(NamedTuple):
    study: Study
    pipeline: Pipeline
    folder: ResultsFolder
    files: list[UserFile]  # the study's and those of its cases


def prepare(layers: list[StudyLayer], placed: Callable[[Path], Path] = lambda path: path) -> PreparedStudy:
    """`placed` says where the study's `results_dir` really lies."""
    study = study_of_layers(layers)
    layout, designs = ResultsLayout(placed(Path(study.results_dir))), list(study.designs)
    cases = {}
    for name, case in case_studies(layers, study).items():
        settings = case.model_dump(mode="json", exclude=set(NOT_VARIED))
        cases[name] = Pipeline(settings, take_files(settings, layout.root, designs, has_trade=True))
    settings = study.model_dump(mode="json")
    settings["trades"] = public_trades(settings["trades"])
    pipeline = Pipeline(
        settings, take_files(settings, layout.root, designs, bool(cases)), left_out(layers), cases
    )

    files = [file for each in (pipeline, *cases.values()) for file in each.files]
    study_files = [layer.file for layer in layers if layer.file]
    record = StudyRecord.of(next(iter(study_files), None), layout, settings, pipeline.files)
    inputs = [*study_files, *(x for file in files if not file.made_here for x in (file.path, *file.skylines))]
    return PreparedStudy(
        study,
        pipeline,
        ResultsFolder(
            layout, record, cases, pipeline.subjects("assess_front"), inputs, study.replace_results
        ),
        files,
    )
