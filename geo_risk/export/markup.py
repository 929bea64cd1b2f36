"""XML made as a tree, so that users' text stays text."""

from xml.etree.ElementTree import Element, tostring

from geo_risk.export.wording import printable


def node(tag: str, /, *content: Element | str, **attributes: object) -> Element:
    """An underscore at the end of an attribute's name is dropped."""
    made = Element(tag, {name.removesuffix("_"): printable(str(value)) for name, value in attributes.items()})
    made.text = printable("".join(part for part in content if isinstance(part, str)))
    made.extend(part for part in content if not isinstance(part, str))
    return made


def document(root: Element) -> str:
    return tostring(root, encoding="unicode")
