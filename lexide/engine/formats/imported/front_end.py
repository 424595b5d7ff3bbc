"""Declares the `network` stage, which reads a finished network from a file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from lexide.engine.frontend.front_end import FrontEnd, StageKey, Tool

if TYPE_CHECKING:
    from collections.abc import Sequence

    from lexide.engine.frontend.compilation import Compiler
    from lexide.engine.frontend.language import Language


_KEYS = (
    StageKey("file", str, required=True, is_file=True),
    StageKey("symbols", str, is_file=True),
    StageKey("invert", bool, purpose="exchange the upper and lower sides"),
)


class ImportedFrontEnd(FrontEnd):
    title = "Imported network"
    precedence = 10
    tools = (Tool("network", "Imported network", _KEYS),)
    warning_codes = frozenset({"empty-network", "upside-down"})

    def compiler(self, tool: str) -> Compiler:
        from lexide.engine.formats.imported.compiler import compile_stage

        return compile_stage

    def propose(self, target: Path) -> dict[str, Any] | None:
        """Only one file is proposed: in a folder, a network is likelier to be the product of a grammar."""
        from lexide.engine.model.network_signatures import network_tool_of_file

        written_by = network_tool_of_file(target)
        if target.is_dir() or not (written_by or target.suffix.lower() in (".att", ".hfst", ".hfstol", ".ohfst")):
            return None
        stage = {"tool": "network", "file": target.name}
        return {"dialect": "foma" if written_by == "foma" else "hfst", "stage": [stage]}

    def languages(self) -> Sequence[Language]:
        from lexide.engine.formats.imported.syntax import ATT

        return (ATT,)
