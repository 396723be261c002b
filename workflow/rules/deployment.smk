# Assigns, flies and verifies every satellite (paper, section 5).


checkpoint plan_manifest:
    input:
        study.files("design", "launches"),
    output:
        table=study.file("manifest_csv"),
        record=study.file("manifest"),
    log:
        study.log("{design}", "plan_manifest"),
    benchmark:
        study.benchmark("{design}", "plan_manifest")
    threads: study.threads(32)
    priority: 1  # the transfers wait for it
    params:
        **study.params("plan_manifest", *FLIGHT, *MARKET, planner=planner_of),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule plan_transfer:
    input:
        study.file("manifest"),
    output:
        study.transfer(),
    log:
        study.log("{design}", "plan_transfer", "{satellite}"),
    benchmark:
        study.benchmark("{design}", "plan_transfer", "{satellite}")
    threads: study.threads()
    params:
        **study.params("plan_transfer", *FLIGHT, planner=planner_of, tuning=tuning_of),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule write_submission:
    input:
        study.file("manifest"),
        its_transfers,
    output:
        study.files("constellation", "transfer_txt"),
    log:
        study.log("{design}", "write_submission"),
    benchmark:
        study.benchmark("{design}", "write_submission")
    threads: study.threads()
    params:
        **study.params("write_submission", *FLIGHT),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule verify_submission:
    input:
        study.files("constellation", "transfer_txt", "sites", "launches", "existing"),
    output:
        study.file("verdict"),
    log:
        study.log("{design}", "verify_submission"),
    benchmark:
        study.benchmark("{design}", "verify_submission")
    threads: study.threads(8)
    params:
        **study.params("verify_submission", "tolerances", *SERVICE, *FLIGHT, *MARKET),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule export_design:
    input:
        study.files("manifest", "sites"),
        its_transfers,
    output:
        study.files("burns", "omm", "czml"),
    log:
        study.log("{design}", "export_design"),
    benchmark:
        study.benchmark("{design}", "export_design")
    threads: study.threads()
    params:
        **study.params("export_design", *FLIGHT),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule export_trajectories:
    input:
        study.file("manifest"),
        its_transfers,
    output:
        study.file("oem"),
    log:
        study.log("{design}", "export_trajectories"),
    benchmark:
        study.benchmark("{design}", "export_trajectories")
    threads: study.threads(8)
    params:
        **study.params("export_trajectories", *FLIGHT),
    conda:
        ENVIRONMENT
    shell:
        STAGE
