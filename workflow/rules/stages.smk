# A rule for each stage in the table of src/piggynav/settings/stages.py, which says what it reads and writes.

for stage in study.plain_stages:

    rule:
        name:
            stage
        wildcard_constraints:
            design=study.named(stage),
        input:
            study.inputs(stage),
            transfers_for(stage),
            files=study.user_files(stage),
        output:
            study.outputs(stage),
        log:
            study.log(stage),
        benchmark:
            study.benchmark(stage)
        threads: study.threads(stage)
        priority: STAGES[stage].priority
        params:
            **study.params(stage),
        conda:
            ENVIRONMENT
        shell:
            STAGE + " --files {input.files:q}"


# Only once this has run is it known how many transfers a design has.
checkpoint plan_manifest:
    input:
        study.inputs("plan_manifest"),
    output:
        study.outputs("plan_manifest"),
    log:
        study.log("plan_manifest"),
    benchmark:
        study.benchmark("plan_manifest")
    threads: study.threads("plan_manifest")
    priority: 2  # the transfers wait for it
    params:
        **study.params("plan_manifest"),
    conda:
        ENVIRONMENT
    shell:
        STAGE
