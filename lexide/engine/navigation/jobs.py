"""The way in for a job worker, which keeps one library from question to question."""

from collections.abc import Callable
from typing import Any, TypeVar

from lexide.engine.model.frontend import SourceFile
from lexide.engine.navigation.index import Index
from lexide.engine.navigation.library import Library, OutlineRow, Scene
from lexide.engine.worker.messages import BUFFERS

T = TypeVar("T")


def answer(
    state: dict[str, Any],
    scene: Scene,
    question: Callable[..., T],
    args: tuple[Any, ...],
    kwargs: dict[str, Any],
) -> T:
    if "library" not in state:
        state["library"] = Library(state[BUFFERS])
    return question(Index(state["library"], scene), *args, **kwargs)


def outline_of(index: Index, file: SourceFile) -> list[OutlineRow]:
    return index.library.outline(file, index.scene)
