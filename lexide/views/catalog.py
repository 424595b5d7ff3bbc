"""The docked panels, as `module:Class`. Panels that share a place become tabs in this order."""

PANELS: tuple[str, ...] = (
    # Left: Project, Outline
    # Right: Word, Graph, Paradigm
    # Bottom: Trace, Tests, Problems, Console, Build log
)
