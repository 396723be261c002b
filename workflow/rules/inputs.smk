# Reads the user's files into NetCDF. Their checksums decide what reruns, so their dates are ignored.

for number, (path, source) in enumerate(study.downloads().items(), 1):

    rule:
        name:
            f"retrieve_input_{number}"
        localrule: True
        output:
            path,
        log:
            study.log(f"retrieve_input_{number}"),
        benchmark:
            study.benchmark(f"retrieve_input_{number}")
        params:
            **study.params("retrieve_input", **source),
        conda:
            ENVIRONMENT
        shell:
            STAGE + " --files {output:q}"


rule ingest_sites:
    input:
        study.user_files("sites"),
    output:
        study.file("sites"),
    log:
        study.log("ingest_sites"),
    benchmark:
        study.benchmark("ingest_sites")
    threads: study.threads()
    params:
        **study.params("ingest_sites", "sites", sha256=study.checksums("sites")),
    conda:
        ENVIRONMENT
    shell:
        STAGE + " --files {input:q}"


rule ingest_launches:
    input:
        study.user_files("launches"),
    output:
        study.file("launches"),
    log:
        study.log("ingest_launches"),
    benchmark:
        study.benchmark("ingest_launches")
    threads: study.threads()
    params:
        **study.params(
            "ingest_launches",
            "launches",
            *FLIGHT,
            seats=study.settings["rides"]["piggyback_seats"],
            price=study.settings["costs"]["piggyback"],
            unit=study.settings["costs"]["unit"],
            sha256=study.checksums("launches"),
        ),
    conda:
        ENVIRONMENT
    shell:
        STAGE + " --files {input:q}"


rule ingest_existing:
    input:
        study.user_files("existing", "mission.in_orbit"),
    output:
        study.file("existing"),
    log:
        study.log("ingest_existing"),
    benchmark:
        study.benchmark("ingest_existing")
    threads: study.threads()
    params:
        **study.params(
            "ingest_existing",
            "existing",
            *(FLIGHT if study.study.mission.in_orbit else ["schedule"]),
            sha256=study.checksums("existing", "mission.in_orbit"),
        ),
    conda:
        ENVIRONMENT
    shell:
        STAGE + " --files {input:q}"
