"""The tuned kernel. The rest of piggynav uses only the names below; `coverage.plain` is its twin."""

from piggynav.coverage.kernel.dop import Tally, compiled_passes
from piggynav.coverage.kernel.evaluator import Evaluator, Measures, at_service_start, is_plain
from piggynav.coverage.kernel.measurement import RAMP_MIDDLE
from piggynav.coverage.kernel.sightings import SampleBlocks
from piggynav.coverage.kernel.smooth import SmoothLoss
from piggynav.lanes.instructions import WIDTH

__all__ = [
    "RAMP_MIDDLE",
    "WIDTH",
    "Evaluator",
    "Measures",
    "SampleBlocks",
    "SmoothLoss",
    "Tally",
    "at_service_start",
    "compiled_passes",
    "is_plain",
]
