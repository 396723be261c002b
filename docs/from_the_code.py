"""MkDocs hooks: the values that each setting accepts, from the study's model, and the changelog as a page."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from piggynav.settings.study import Study

Schema = dict[str, Any]

STUDY = Study.model_json_schema()
KINDS = {
    "array": "a list",
    "boolean": "`true` or `false`",
    "integer": "a whole number",
    "null": "`null`",
    "number": "a number",
    "object": "a section",
    "string": "text",
}
LIMITS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    text = (Path(__file__).parents[1] / "CHANGELOG.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "changelog.md", content=text.replace("](docs/", "](")))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    if page.file.src_uri != "settings.md":
        return markdown
    return re.sub(r"^\| setting \|.*\n(?:\|.*\n)+", _with_accepted_values, markdown, flags=re.MULTILINE)


def _with_accepted_values(table: re.Match[str]) -> str:
    """Fails the build on a setting that the model does not have."""
    accepted = dict(_settings(STUDY))
    heading, rule, *rows = table[0].splitlines()
    lines = [f"{heading} accepts |", f"{rule} --- |"]
    lines += [f"{row} {accepted[row.split('`')[1]]} |" for row in rows]
    return "\n".join(lines) + "\n"


def _settings(section: Schema, prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, setting in section.get("properties", {}).items():
        choices = [_resolved(each) for each in setting.get("anyOf", [setting])]
        is_date = prefix == "schedule."  # the model holds dates as numbers of days
        yield prefix + key, "a date" if is_date else ", or ".join(map(_in_words, choices))
        for choice in choices:
            yield from _settings(choice, f"{prefix}{key}.")


def _resolved(schema: Schema) -> Schema:
    return STUDY["$defs"][schema["$ref"].split("/")[-1]] if "$ref" in schema else schema


def _in_words(schema: Schema) -> str:
    if "const" in schema:
        return f"`{schema['const']}`"
    if "enum" in schema:
        return ", ".join(f"`{each}`" for each in schema["enum"])
    limits = " and ".join(f"{sign} {schema[name]:,}" for name, sign in LIMITS.items() if name in schema)
    return f"{KINDS[schema['type']]} {limits}".strip()
