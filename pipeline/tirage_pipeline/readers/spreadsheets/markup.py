"""Go through a large XML document an element at a time."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse


@cache
def local(name: str) -> str:
    """A tag without its namespace, which differs between the dialects of a format."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if local(child.tag) == tag]


def elements(file: IO[bytes], whole: str, opening: Collection[str] = ()) -> Iterator[Element]:
    """Each `whole` element once it is complete, and then forgotten; `opening` ones as they open."""
    parents = []
    for event, element in iterparse(file, events=("start", "end")):
        if event == "start":
            parents.append(element)
            if opening and local(element.tag) in opening:
                yield element
            continue
        parents.pop()
        if local(element.tag) == whole:
            yield element
            if parents:
                parents[-1].remove(element)
