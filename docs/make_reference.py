"""Write reference.md from the source: `make reference`. A test holds the page to the code."""

from collections.abc import Iterator
from pathlib import Path

import griffe

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs" / "reference.md"
FOLDERS = ("flows", "pipeline", "schemas", "sampling")
# Each name goes under the first heading with a prefix that fits its module.
HEADINGS = {
    "Registers and frames": (
        "tirage_pipeline.frames",
        "tirage_pipeline.jobs.importing",
        "tirage_pipeline.tabular",
    ),
    "Runs and their record": ("tirage_pipeline.jobs", "tirage_pipeline.audit"),
    "Reports and exports": ("tirage_pipeline.reports",),
    "Estimates and tables": ("tirage_pipeline.estimation", "tirage_sampling.estimators"),
    "The store as DataFrames": ("tirage_pipeline.store",),
    "Prefect flows": ("tirage_flows",),
    "Samplers and their criteria": ("tirage_sampling", "tirage_pipeline.planning"),
    "Designs and errors": ("tirage_schemas",),
}
OPENING = """# Python reference

Every name that `tirage` exports, then [the documents](#documents) that its functions return and its
commands print with `--json`. `make reference` writes this page from the source."""


def load_source() -> griffe.ModulesCollection:
    paths = [ROOT / folder for folder in FOLDERS]
    loader = griffe.GriffeLoader(
        search_paths=paths, docstring_parser="google", docstring_options={"warnings": False}
    )
    for folder in FOLDERS:
        loader.load(f"tirage_{folder}")
    return loader.modules_collection


def public_objects(source: griffe.ModulesCollection) -> list[griffe.Object]:
    stub = ROOT / "tirage" / "__init__.pyi"
    module = griffe.visit("tirage", stub, stub.read_text(encoding="utf-8"))
    return [resolved(source[path]) for _, path in sorted(module.imports.items())]


def resolved(member: griffe.Object | griffe.Alias) -> griffe.Object:
    return member.final_target if isinstance(member, griffe.Alias) else member


def one_line(text: object) -> str:
    return " ".join(str(text).split()).replace("|", "\\|")


def signature(function: griffe.Function) -> str:
    words = []
    for parameter in function.parameters:
        if parameter.kind is griffe.ParameterKind.keyword_only and "*" not in words:
            words.append("*")
        default = "" if parameter.default is None else f"={parameter.default}"
        words.append(f"{parameter.name}{default}")
    return f"`{function.name}({', '.join(words)})`"


def linked_type(annotation: object, documents: list[griffe.Class]) -> str:
    links = [f"[{document.name}](#{document.name.lower()})" for document in documents]
    if len(documents) == 1 and documents[0].name == str(annotation):
        return links[0]
    written = f"`{one_line(annotation)}`"
    return f"{written}: {', '.join(links)}" if links else written


def describe_name(member: griffe.Object) -> Iterator[str]:
    yield f"### {member.name}"
    if isinstance(member, griffe.Function):
        yield signature(member)
    for section in member.docstring.parsed if member.docstring else ():
        if section.kind.value == "text":
            yield section.value
        elif section.kind.value in ("parameters", "attributes"):
            yield "\n".join(f"- `{a.name}`: {one_line(a.description)}" for a in section.value)
        elif section.kind.value == "returns":
            annotation = getattr(member, "returns", None)
            kind = linked_type(annotation, documents_in(annotation, member))
            text = " ".join(one_line(line.description) for line in section.value)
            yield f"**Returns** {kind}. {text}"
        elif section.kind.value == "raises":
            for error in section.value:
                yield f"**Raises** `{error.annotation}`. {one_line(error.description)}"


def is_document(member: griffe.Object) -> bool:
    if not isinstance(member, griffe.Class):
        return False
    bases = [base for ancestor in [member, *member.mro()] for base in ancestor.bases]
    return any(str(base).endswith(("TypedDict", "NamedTuple")) for base in bases)


def documents_in(annotation: object, scope: griffe.Object) -> list[griffe.Class]:
    """The documents that a type names, through any alias of types."""
    if not isinstance(annotation, griffe.Expr):
        return []
    found: list[griffe.Class] = []
    for name in annotation.iterate(flat=True):
        if not (isinstance(name, griffe.ExprName) and name.canonical_path.startswith("tirage_")):
            continue
        member = resolved(scope.modules_collection[name.canonical_path])
        if isinstance(member, griffe.Attribute):
            found += documents_in(member.value, scope)
        elif isinstance(member, griffe.Class) and is_document(member):
            found.append(member)
    return found


def own_keys(document: griffe.Class) -> list[griffe.Attribute]:
    return [key for key in document.members.values() if isinstance(key, griffe.Attribute)]


def reachable_documents(members: list[griffe.Object]) -> list[griffe.Class]:
    waiting = [d for m in members for d in documents_in(getattr(m, "returns", None), m)]
    found: dict[str, griffe.Class] = {}
    while waiting:
        document = waiting.pop()
        if document.path not in found:
            found[document.path] = document
            waiting += document.mro()
            for key in own_keys(document):
                waiting += documents_in(key.annotation, document)
    return sorted(found.values(), key=lambda document: (document.name, document.path))


def describe_document(document: griffe.Class) -> Iterator[str]:
    yield f"### {document.name}"
    if document.docstring:
        yield document.docstring.value
    for base in document.bases:
        if inherited := documents_in(base, document):
            yield f"It has the keys of {linked_type(base, inherited)}."
    rows = []
    for key in own_keys(document):
        kind = linked_type(key.annotation, documents_in(key.annotation, document))
        meaning = one_line(key.docstring.value) if key.docstring else ""
        rows.append(f"| `{key.name}` | {kind} | {meaning} |")
    if rows:
        yield "\n".join(["| Key | Type | Meaning |", "| --- | --- | --- |", *rows])


def heading_of(member: griffe.Object) -> str:
    return next(title for title, homes in HEADINGS.items() if member.path.startswith(homes))


def reference_page() -> str:
    members = public_objects(load_source())
    blocks = [OPENING]
    for title in HEADINGS:
        blocks.append(f"## {title}")
        for member in members:
            if heading_of(member) == title:
                blocks += describe_name(member)
    blocks.append("## Documents")
    for document in reachable_documents(members):
        blocks += describe_document(document)
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference_page(), encoding="utf-8")
