"""Runs one stage for the workflow. This command line is internal, and may change."""

import gc
import sys

from piggynav.runner.launcher import hand_over

if __name__ == "__main__":
    code = hand_over(sys.argv[1:])
    if code is None:
        from piggynav.runner.running import run_stage, tune_process

        tune_process()
        code = run_stage(sys.argv[1:])
    gc.freeze()  # spares the interpreter a last collection
    sys.exit(code)
