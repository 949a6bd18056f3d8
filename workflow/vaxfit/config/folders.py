"""Names that a folder of results may have."""

import re
import unicodedata
from typing import Annotated

from pydantic import AfterValidator

_RESERVED_NAMES = {"index.html", "estimates.csv", "manifest.json", "readme.md", "papers", "logs"}
_RESERVED_NAMES |= {"forest.png", "forest.svg", "forest.csv"}
# In a path these are wildcards and path variables, which cannot be escaped.
SNAKEMAKE_SYNTAX = re.compile(r"[{}]|<[a-z][a-z0-9_]*>")


def folder_name(name: str) -> str:
    odd = [c for c in name if c in "/\\{}" or unicodedata.category(c) == "Cc"]
    if odd or not name.strip() or name.startswith((".", "-")) or len(name.encode()) > 100:
        raise ValueError(
            f'"{name}" cannot name a folder. Use up to 100 characters, without / \\ {{ }} '
            "and not starting with a dot or a dash."
        )
    if found := SNAKEMAKE_SYNTAX.search(name):
        raise ValueError(
            f'"{name}" cannot name a folder, since Snakemake would replace {found[0]}. Leave that '
            "out; a `title` may hold any text."
        )
    if name.lower() in _RESERVED_NAMES:
        raise ValueError(f'"{name}" is the name of one of the results. Choose another.')
    return name


FolderName = Annotated[str, AfterValidator(folder_name)]
