# What a programme asks of a design: its launch risk and its roll-out. And the cases of a trade.


rule assess_launch_risk:
    input:
        study.files("manifest", "launches", "sites", "existing"),
    output:
        study.files("launch_risk", "launch_risk_csv"),
    log:
        study.log("{design}", "assess_launch_risk"),
    benchmark:
        study.benchmark("{design}", "assess_launch_risk")
    threads: study.threads()
    params:
        **study.params("assess_launch_risk", *SERVICE, *FLIGHT, *MARKET),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule measure_rollout:
    input:
        study.files("manifest", "sites", "existing"),
        its_transfers,
    output:
        study.files("rollout", "rollout_csv", "timeline"),
    log:
        study.log("{design}", "measure_rollout"),
    benchmark:
        study.benchmark("{design}", "measure_rollout")
    threads: study.threads()
    params:
        **study.params("measure_rollout", *SERVICE, *FLIGHT),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule run_case:
    input:
        files_of_the_case,
    output:
        study.case_file(),
    log:
        study.log("trades.d", "{case}", "run_case"),
    benchmark:
        study.benchmark("trades.d", "{case}", "run_case")
    threads: study.case_threads
    params:
        **study.params("run_case"),
    conda:
        ENVIRONMENT
    shell:
        STAGE + " --files {input:q}"


rule summarise_trades:
    input:
        [study.case_file(case) for case in study.cases],
    output:
        study.files("trades", "trades_csv"),
    log:
        study.log("summarise_trades"),
    benchmark:
        study.benchmark("summarise_trades")
    threads: study.threads()
    params:
        **study.params("summarise_trades", "trades"),
    conda:
        ENVIRONMENT
    shell:
        STAGE
