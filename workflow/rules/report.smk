# Draws the report. Its figures and tables are listed for Snakemake's own report too.


report: "../report/workflow.rst"


rule write_report:
    input:
        study.inputs("write_report"),
        transfers_for("write_report"),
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
    threads: study.threads("write_report")
    params:
        **study.params("write_report"),
    conda:
        ENVIRONMENT
    shell:
        STAGE


# The two folders are no outputs, but they can be asked for by name.
for folder in (study.file("figures"), study.file("tables")):

    rule:
        name:
            folder
        localrule: True
        input:
            study.marker("figures"),
            study.marker("tables"),
