# Packs the study into one file.


rule pack_archive:
    input:
        plan.files("sites", "launches", "existing", "search_space", "summary", "report"),
        plan.of_every_design("design", "gdop", "availability", "manifest", "manifest_csv"),
        plan.of_every_design("constellation", "transfer_txt", "verdict"),
        every_transfer,
        originals=ancient(plan.user_files("sites", "launches", "existing")),
    output:
        plan.file("archive"),
    log:
        plan.log("pack_archive"),
    benchmark:
        plan.benchmark("pack_archive")
    threads: plan.threads()
    params:
        settings=plan.settings_for(*(key for key in plan.settings if key not in ("results_dir", "data_dir", "cluster"))),
        code=plan.code("pack_archive"),
    conda:
        ENVIRONMENT
    shell:
        "stage pack_archive --settings {params.settings:q} --log {log:q}"
        " --files {input.originals:q}"
