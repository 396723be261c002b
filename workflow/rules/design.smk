# Finds each design and measures its coverage (paper, sections 3 and 4).


rule reduce_search_space:
    input:
        plan.files("sites", "launches", "existing"),
    output:
        plan.file("search_space"),
    log:
        plan.log("reduce_search_space"),
    benchmark:
        plan.benchmark("reduce_search_space")
    threads: plan.threads()
    params:
        settings=plan.settings_for("search_space", *SERVICE, *FLIGHT, *MARKET),
        code=plan.code("reduce_search_space"),
    conda:
        ENVIRONMENT
    shell:
        "stage reduce_search_space --settings {params.settings:q} --log {log:q}"


rule place_design:
    wildcard_constraints:
        design=plan.named("given"),
    output:
        plan.file("design"),
    log:
        plan.log("{design}", "place_design"),
    benchmark:
        plan.benchmark("{design}", "place_design")
    threads: plan.threads()
    params:
        settings=plan.settings_for("designs", "schedule", *EARTH),
        code=plan.code("place_design"),
    conda:
        ENVIRONMENT
    shell:
        "stage place_design --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design}"


rule search_design:
    wildcard_constraints:
        design=plan.named("search", "best"),
    input:
        plan.files("sites", "launches", "existing", "search_space"),
    output:
        plan.file("design"),
    log:
        plan.log("{design}", "search_design"),
    benchmark:
        plan.benchmark("{design}", "search_design")
    threads: plan.threads(plan.search_width)
    params:
        settings=plan.settings_for("designs", "seed", "effort", *SERVICE, *FLIGHT, *MARKET),
        code=plan.code("search_design"),
    conda:
        ENVIRONMENT
    shell:
        "stage search_design --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design} --threads {threads}"


rule compute_gdop:
    input:
        plan.files("design", "sites", "existing"),
    output:
        plan.file("gdop"),
    log:
        plan.log("{design}", "compute_gdop"),
    benchmark:
        plan.benchmark("{design}", "compute_gdop")
    threads: plan.threads(1)
    params:
        settings=plan.settings_for(*SERVICE),
        code=plan.code("compute_gdop"),
    conda:
        ENVIRONMENT
    shell:
        "stage compute_gdop --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design} --threads {threads}"


rule measure_availability:
    input:
        plan.files("design", "sites", "existing"),
    output:
        plan.file("availability"),
    log:
        plan.log("{design}", "measure_availability"),
    benchmark:
        plan.benchmark("{design}", "measure_availability")
    threads: plan.threads(8)
    params:
        settings=plan.settings_for(*SERVICE),
        code=plan.code("measure_availability"),
    conda:
        ENVIRONMENT
    shell:
        "stage measure_availability --settings {params.settings:q} --log {log:q}"
        " --design {wildcards.design} --threads {threads}"
