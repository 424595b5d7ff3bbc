"""Lookup, `eliminate flags` and `model.flags` agree on every short sequence of flags."""

import itertools
from pathlib import Path

import pytest

from lexide.engine.base.diagnostics import Span
from lexide.engine.fst.conversion import network_to_fst
from lexide.engine.fst.flag_elimination import eliminate_flags
from lexide.engine.fst.fst_network import FstNetwork
from lexide.engine.model.flags import format_registers, registers_after_flag
from lexide.engine.model.network import Arc, network_of
from lexide.engine.model.stages import Transducer
from lexide.engine.model.symbols import flags_of, parse_flag
from lexide.engine.runtime.cascade import Cascade

FLAGS = [
    *(f"@{operator}.{feature}{value}@" for operator in "PNURDC" for feature in "FG" for value in ("", ".A", ".B")),
    *("@E.F.G@", "@E.G.F@", "@E.F.F@", "@E.F.NeverSet@", "@E.F@"),
]
LETTERS = {flag: chr(ord("一") + number) for number, flag in enumerate(FLAGS)}
LONGEST = 3
SEQUENCES = [flags for length in range(LONGEST + 1) for flags in itertools.product(FLAGS, repeat=length)]


def registers_after(flags):
    registers = ()
    for flag in flags:
        registers = None if registers is None else registers_after_flag(registers, parse_flag(flag))
    return registers


@pytest.fixture(scope="module")
def allowed():
    return {flags for flags in SEQUENCES if registers_after(flags) is not None}


def any_flags():
    """Accepts any string of LETTERS, each of which stands over its flag."""
    return network_of([Arc(0, letter, flag, 0) for flag, letter in LETTERS.items()], {0: 0})


def accepted_by(network):
    cascade = Cascade([Transducer("flags", Span(Path("made-up")), network)])
    return {flags for flags in SEQUENCES if cascade.apply_down("".join(map(LETTERS.get, flags)))}


def test_lookup_agrees(allowed):
    assert 0 < len(allowed) < len(SEQUENCES)
    assert accepted_by(any_flags()) == allowed


@pytest.mark.parametrize(("features", "left"), [(None, set()), (["F"], {"G"}), (["G"], {"F"})])
def test_elimination_agrees(allowed, features, left):
    network = any_flags()
    eliminated = eliminate_flags(FstNetwork(network_to_fst(network), network.symbols), features).to_network()
    assert {flag.feature for flag in flags_of(eliminated.symbols).values()} == left
    assert accepted_by(eliminated) == allowed


@pytest.mark.parametrize(
    ("flags", "registers"),
    [
        ("@P.G.B@ @N.F.A@", ("F≠A", "G=B")),
        ("@N.F.A@ @U.F.B@", ("F=B",)),
        ("@P.F.A@ @P.F@", ()),
        ("@P.F.A@ @N.F@", ()),
        ("@N.F.A@ @U.F@", ()),
    ],
)
def test_registers(flags, registers):
    assert format_registers(registers_after(flags.split())) == registers


def test_a_u_flag_without_a_value_fails_after_any_value():
    assert registers_after(["@P.F.A@", "@U.F@"]) is None
