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
        settings=plan.settings_for("seed", names=plan.designs),
        code=plan.code("summarise_study"),
    conda:
        ENVIRONMENT
    shell:
        "stage summarise_study --settings {params.settings:q} --log {log:q}"


report: "../report/workflow.rst"


rule write_report:
    input:
        plan.files("summary", "sites", "launches", "existing", "search_space"),
        plan.of_every_design("design", "gdop", "availability", "manifest"),
        every_transfer,
    output:
        report(
            plan.file("report"),
            caption="../report/page.rst",
            category="Answer",
            labels={"item": "the whole report"},
        ),
        # An item is NAME for the study as a whole, and DESIGN/NAME for one design.
        report(
            directory(plan.file("figures")),
            patterns=["{item}.png"],
            caption="../report/figures.rst",
            category=item_category,
            subcategory="Figures",
            labels=item_label("figure"),
        ),
        report(
            directory(plan.file("tables")),
            patterns=["{item}.csv"],
            caption="../report/tables.rst",
            category=item_category,
            subcategory="Tables",
            labels=item_label("table"),
        ),
    log:
        plan.log("write_report"),
    benchmark:
        plan.benchmark("write_report")
    threads: plan.threads()
    params:
        settings=plan.settings_for("report"),
        code=plan.code("write_report"),
    conda:
        ENVIRONMENT
    shell:
        "stage write_report --settings {params.settings:q} --log {log:q}"
