# Finds each design and measures its coverage (paper, sections 3 and 4).


rule reduce_search_space:
    input:
        study.files("sites", "launches", "existing"),
    output:
        study.file("search_space"),
    log:
        study.log("reduce_search_space"),
    benchmark:
        study.benchmark("reduce_search_space")
    threads: study.threads()
    params:
        **study.params("reduce_search_space", "search_space", *SERVICE, *FLIGHT, *MARKET),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule place_design:
    wildcard_constraints:
        design=study.named("place_design"),
    input:
        study.file("existing"),
    output:
        study.file("design"),
    log:
        study.log("{design}", "place_design"),
    benchmark:
        study.benchmark("{design}", "place_design")
    threads: study.threads()
    params:
        **study.params("place_design", "designs", "schedule", *EARTH),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule ingest_design:
    wildcard_constraints:
        design=study.named("ingest_design"),
    input:
        study.file("existing"),
        listed=its_file,
    output:
        study.file("design"),
    log:
        study.log("{design}", "ingest_design"),
    benchmark:
        study.benchmark("{design}", "ingest_design")
    threads: study.threads()
    params:
        **study.params("ingest_design", "designs", "tolerances", *FLIGHT, sha256=checksum_of),
    conda:
        ENVIRONMENT
    shell:
        STAGE + " --files {input.listed:q}"


rule search_design:
    wildcard_constraints:
        design=study.named("search_design"),
    input:
        study.files("sites", "launches", "existing", "search_space"),
    output:
        study.file("design"),
    log:
        study.log("{design}", "search_design"),
    benchmark:
        study.benchmark("{design}", "search_design")
    threads: study.threads(study.search_width)
    params:
        **study.params("search_design", "designs", "search_space", "seed", "effort", *SERVICE, *FLIGHT, *MARKET),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule compute_gdop:
    input:
        study.files("design", "sites", "existing"),
    output:
        study.file("gdop"),
    log:
        study.log("{design}", "compute_gdop"),
    benchmark:
        study.benchmark("{design}", "compute_gdop")
    threads: study.threads(1)
    params:
        **study.params("compute_gdop", *SERVICE),
    conda:
        ENVIRONMENT
    shell:
        STAGE


rule measure_availability:
    input:
        study.files("design", "sites", "existing"),
    output:
        study.file("availability"),
    log:
        study.log("{design}", "measure_availability"),
    benchmark:
        study.benchmark("{design}", "measure_availability")
    threads: study.threads(8)
    params:
        **study.params("measure_availability", *SERVICE),
    conda:
        ENVIRONMENT
    shell:
        STAGE
