# Sums the study up.


rule summarise_study:
    input:
        plan.files("sites", "launches", "existing"),
        plan.of_every_design("design", "availability", "manifest", "verdict"),
        every_transfer,
    output:
        plan.file("summary"),
    log:
        plan.log("summarise_study"),
    benchmark:
        plan.benchmark("summarise_study")
    threads: plan.threads()
    params:
        settings=plan.told("seed", names=plan.designs),
        code=plan.code("summarise_study"),
    shell:
        "{STAGE} summarise_study --settings {params.settings:q} --log {log:q}"
