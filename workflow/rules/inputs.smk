# Reads the user's files into NetCDF. Their checksums decide what reruns, so their dates are ignored.

for number, (path, source) in enumerate(plan.downloads().items(), 1):

    rule:
        name:
            f"retrieve_input_{number}"
        localrule: True
        output:
            path,
        log:
            plan.log(f"retrieve_input_{number}"),
        benchmark:
            plan.benchmark(f"retrieve_input_{number}")
        params:
            settings=lambda wildcards, source=source: source,
        conda:
            ENVIRONMENT
        shell:
            "stage retrieve_input --settings {params.settings:q} --log {log:q} --files {output:q}"


rule ingest_sites:
    input:
        ancient(plan.user_files("sites")),
    output:
        plan.file("sites"),
    log:
        plan.log("ingest_sites"),
    benchmark:
        plan.benchmark("ingest_sites")
    threads: plan.threads()
    params:
        settings=plan.settings_for("sites", sha256=plan.checksums("sites")),
        code=plan.code("ingest_sites"),
    conda:
        ENVIRONMENT
    shell:
        "stage ingest_sites --settings {params.settings:q} --log {log:q}"
        " --files {input:q}"


rule ingest_launches:
    input:
        ancient(plan.user_files("launches")),
    output:
        plan.file("launches"),
    log:
        plan.log("ingest_launches"),
    benchmark:
        plan.benchmark("ingest_launches")
    threads: plan.threads()
    params:
        settings=plan.settings_for(
            "launches",
            *FLIGHT,
            seats=plan.study.rides.piggyback_seats,
            price=plan.study.costs.piggyback,
            sha256=plan.checksums("launches"),
        ),
        code=plan.code("ingest_launches"),
    conda:
        ENVIRONMENT
    shell:
        "stage ingest_launches --settings {params.settings:q} --log {log:q}"
        " --files {input:q}"


rule ingest_existing:
    input:
        ancient(plan.user_files("existing")),
    output:
        plan.file("existing"),
    log:
        plan.log("ingest_existing"),
    benchmark:
        plan.benchmark("ingest_existing")
    threads: plan.threads()
    params:
        settings=plan.settings_for("existing", sha256=plan.checksums("existing")),
        code=plan.code("ingest_existing"),
    conda:
        ENVIRONMENT
    shell:
        "stage ingest_existing --settings {params.settings:q} --log {log:q}"
        " --files {input:q}"
