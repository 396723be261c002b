# Assigns, flies and verifies every satellite (paper, section 5).


checkpoint plan_manifest:
    input:
        plan.files("design", "launches"),
    output:
        table=plan.file("manifest_csv"),
        record=plan.file("manifest"),
    log:
        plan.log("{design}", "plan_manifest"),
    benchmark:
        plan.benchmark("{design}", "plan_manifest")
    threads: plan.threads(4)
    params:
        settings=plan.settings_for(*FLIGHT, *MARKET, planner=planner_of),
        code=plan.code("plan_manifest"),
    conda:
        ENVIRONMENT
    shell:
        "stage plan_manifest --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design} --threads {threads}"


rule plan_transfer:
    input:
        plan.file("manifest"),
    output:
        plan.transfer(),
    log:
        plan.log("{design}", "plan_transfer", "{satellite}"),
    benchmark:
        plan.benchmark("{design}", "plan_transfer", "{satellite}")
    threads: plan.threads()
    params:
        settings=plan.settings_for(*FLIGHT, planner=planner_of, tuning=tuning_of),
        code=plan.code("plan_transfer"),
    conda:
        ENVIRONMENT
    shell:
        "stage plan_transfer --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design} --satellite {wildcards.satellite}"


rule write_submission:
    input:
        plan.file("manifest"),
        its_transfers,
    output:
        plan.files("constellation", "transfer_txt"),
    log:
        plan.log("{design}", "write_submission"),
    benchmark:
        plan.benchmark("{design}", "write_submission")
    threads: plan.threads()
    params:
        settings=plan.settings_for(*FLIGHT),
        code=plan.code("write_submission"),
    conda:
        ENVIRONMENT
    shell:
        "stage write_submission --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design}"


rule verify_submission:
    input:
        plan.files("constellation", "transfer_txt", "sites", "launches", "existing"),
    output:
        plan.file("verdict"),
    log:
        plan.log("{design}", "verify_submission"),
    benchmark:
        plan.benchmark("{design}", "verify_submission")
    threads: plan.threads()
    params:
        settings=plan.settings_for("tolerances", *SERVICE, *FLIGHT, *MARKET),
        code=plan.code("verify_submission"),
    conda:
        ENVIRONMENT
    shell:
        "stage verify_submission --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design}"


rule export_design:
    input:
        plan.files("manifest", "sites"),
        its_transfers,
    output:
        plan.files("burns", "omm", "czml"),
    log:
        plan.log("{design}", "export_design"),
    benchmark:
        plan.benchmark("{design}", "export_design")
    threads: plan.threads()
    params:
        settings=plan.settings_for(*FLIGHT),
        code=plan.code("export_design"),
    conda:
        ENVIRONMENT
    shell:
        "stage export_design --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design}"


rule export_trajectories:
    input:
        plan.file("manifest"),
        its_transfers,
    output:
        plan.file("oem"),
    log:
        plan.log("{design}", "export_trajectories"),
    benchmark:
        plan.benchmark("{design}", "export_trajectories")
    threads: plan.threads()
    params:
        settings=plan.settings_for(*FLIGHT),
        code=plan.code("export_trajectories"),
    conda:
        ENVIRONMENT
    shell:
        "stage export_trajectories --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design}"
