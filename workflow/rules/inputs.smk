# Fetches each input file that is missing and has a `download`.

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
            **study.download_params(source),
        conda:
            ENVIRONMENT
        shell:
            STAGE + " --files {output:q}"
