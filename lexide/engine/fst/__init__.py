"""Finite-state algorithms. This is the only package that imports pynini, and the window never loads pynini.

A transducer is held in one of four forms, and `conversion` moves between them:

- `Network` (in the model) is flat arrays with an alphabet. Stages and caches hold these.
- `ArcTable` is its arcs as numpy columns, for editing all of them at once.
- `Fst` is a bare OpenFst transducer over numbered labels. `bare_fst` and `operations` work on these.
- `FstNetwork` is an `Fst` with an open alphabet. `algebra` and the modules built on it are the Xerox calculus.

`io` reads other tools' files, and `writing` writes them.
"""
