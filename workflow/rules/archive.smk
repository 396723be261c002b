# Packs the study into one file.


rule pack_archive:
    input:
        study.files("sites", "launches", "existing", "search_space", "summary", "report"),
        study.of_every_design("design", "gdop", "availability", "manifest", "manifest_csv"),
        study.of_every_design("constellation", "transfer_txt", "verdict"),
        study.of_every_design("launch_risk", "launch_risk_csv", "rollout", "rollout_csv", "timeline"),
        study.of_the_trade("trades", "trades_csv"),
        every_transfer,
        originals=study.user_files(),
    output:
        study.file("archive"),
    log:
        study.log("pack_archive"),
    benchmark:
        study.benchmark("pack_archive")
    threads: study.threads()
    params:
        **study.params("pack_archive", *study.recorded_sections),
    conda:
        ENVIRONMENT
    shell:
        STAGE + " --files {input.originals:q}"
