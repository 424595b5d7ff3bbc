"""`lexide kgen`: two-level rules in the KGEN notation, as a PC-KIMMO rules file."""

import argparse
import sys
from pathlib import Path

from lexide.cli.common import existing, known_encoding
from lexide.cli.status import FINE
from lexide.engine.base.sources import Sources, absolute
from lexide.engine.base.text import decode
from lexide.engine.kimmo.kgen.files import compile_kgen


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="lexide kgen", description="Compile KGEN rules, and print them as a PC-KIMMO rules file."
    )
    parser.add_argument("file", metavar="FILE", nargs="?", type=existing, help="default: standard input")
    parser.add_argument("--encoding", type=known_encoding, help="of FILE; the output is UTF-8")
    options = parser.parse_args(arguments)
    path = absolute(options.file) if options.file else Path("standard input")
    text = decode(
        Sources().read_bytes(path) if options.file else sys.stdin.buffer.read(), path, options.encoding
    ).text
    sys.stdout.write(compile_kgen(path, text))
    return FINE
