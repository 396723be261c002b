from pathlib import Path


def transfers_of(design):
    """The files that the manifest calls for. The folder may also hold those of a larger, older one."""
    return study.transfers(design, checkpoints.plan_manifest.get(design=design).output.table)


def its_transfers(wildcards):
    return transfers_of(wildcards.design)


def every_transfer(wildcards):
    return [path for design in study.designs for path in transfers_of(design)]


def planner_of(design):
    return study.settings["designs"][design]["planner"]


def tuning_of(design):
    return study.settings["planners"][planner_of(design)]


def its_file(wildcards):
    return study.user_files(f"designs.{wildcards.design}")


def checksum_of(design):
    return study.checksums(f"designs.{design}")


def files_of_the_case(wildcards):
    return study.user_files(case=wildcards.case)


def item_category(wildcards):
    design = Path(wildcards.item).parent.name
    return f"Design {design}" if design else "Study"


def item_label(kind):
    return lambda wildcards: {kind: Path(wildcards.item).name.replace("_", " ")}
