# Sums the study up.


rule summarise_study:
    input:
        study.files("sites", "launches", "existing", "search_space"),
        study.of_every_design("design", "availability", "manifest", "verdict"),
        every_transfer,
    output:
        study.file("summary"),
    log:
        study.log("summarise_study"),
    benchmark:
        study.benchmark("summarise_study")
    threads: study.threads()
    params:
        **study.params(
            "summarise_study",
            "seed",
            *SERVICE,
            *MARKET,
            names=study.designs,
            varied=list(study.study.trades),
            left_out=study.left_out,
        ),
    conda:
        ENVIRONMENT
    shell:
        STAGE


report: "../report/workflow.rst"


rule write_report:
    input:
        study.files("summary", "sites", "launches", "existing", "search_space"),
        study.of_every_design("design", "gdop", "availability", "manifest", "launch_risk", "rollout", "timeline"),
        study.of_the_trade("trades"),
        every_transfer,
    output:
        report(
            study.file("report"),
            caption="../report/page.rst",
            category="Answer",
            labels={"item": "the whole report"},
        ),
        touch([study.marker("figures"), study.marker("tables")]),
        # An item is NAME for the study as a whole, and DESIGN/NAME for one design.
        report(
            directory(study.copy("figures")),
            patterns=["{item}.png"],
            caption="../report/figures.rst",
            category=item_category,
            subcategory="Figures",
            labels=item_label("figure"),
        ),
        report(
            directory(study.copy("tables")),
            patterns=["{item}.csv"],
            caption="../report/tables.rst",
            category=item_category,
            subcategory="Tables",
            labels=item_label("table"),
        ),
    log:
        study.log("write_report"),
    benchmark:
        study.benchmark("write_report")
    threads: study.threads()
    params:
        **study.params("write_report", "report"),
    conda:
        ENVIRONMENT
    shell:
        STAGE


# The two folders are no outputs, but they can be asked for by name.
for folder in study.files("figures", "tables"):

    rule:
        name:
            folder
        localrule: True
        input:
            study.marker("figures"),
            study.marker("tables"),
