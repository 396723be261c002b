from pathlib import Path


def transfers_for(stage):
    """The files that the manifests call for, if the stage reads them."""

    def listed(wildcards):
        designs = [wildcards.design] if wildcards.get("design") else study.pipeline.designs
        tables = {design: checkpoints.plan_manifest.get(design=design).output[0] for design in designs}
        return [path for design, table in tables.items() for path in study.transfers(design, table)]

    return listed if "transfer" in STAGES[stage].reads else []


def item_category(wildcards):
    design = Path(wildcards.item).parent.name
    return f"Design {design}" if design else "Study"


def item_label(kind):
    return lambda wildcards: {kind: Path(wildcards.item).name.replace("_", " ")}
