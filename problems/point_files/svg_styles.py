"""An SVG drawing's style sheets, folded into its attributes."""

import re
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element

from problems.errors import ProblemError

_MOVES_OR_HIDES = re.compile(r"(?i)(?<![\w-])(?:transform|display|visibility)\s*:")


def apply_styles(root: Element, is_drawn: Callable[[Element], bool]) -> None:
    import cssselect2
    import tinycss2

    matcher = cssselect2.Matcher()
    sheet = "".join(style.text or "" for style in root.iterfind(".//{*}style"))
    for rule in tinycss2.parse_stylesheet(sheet, skip_comments=True, skip_whitespace=True):
        if rule.type == "qualified-rule":
            declarations = list(_declarations(rule.content))
            for selector in cssselect2.compile_selector_list(rule.prelude):
                matcher.add_selector(selector, declarations)
        elif rule.type == "at-rule" and _MOVES_OR_HIDES.search(rule.serialize()):
            raise ProblemError(f"the style sheet moves or hides things under @{rule.at_keyword}", "delete that rule")
    found = []
    for node in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
        if is_drawn(element := node.etree_element):
            ruled = [each for _, _, pseudo, declarations in matcher.match(node) if not pseudo for each in declarations]
            found.append((element, [*ruled, *_declarations(element.get("style", ""))]))
    for element, declarations in found:  # Only now, as a selector may test an attribute.
        for _, name, value in sorted(declarations, key=lambda each: each[0]):
            element.set(name, value)


def _declarations(block: Any) -> Iterator[tuple[bool, str, str]]:
    """Whether each is !important, its name and its value."""
    import tinycss2

    for each in tinycss2.parse_blocks_contents(block):
        if each.type == "declaration":
            value = tinycss2.serialize(token for token in each.value if token.type != "comment")
            yield each.important, each.lower_name, value.strip()
