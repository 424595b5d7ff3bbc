import os
import sys

from lexide.engine.base.sources import Sources, absolute
from tests.support import write_files


def test_a_file_has_one_path_where_the_disk_ignores_case_and_accents_spelt_two_ways(tmp_path, monkeypatch):
    write_files(tmp_path, {"Stems/väli.lex": "saved"})
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(os.path, "lexists", lambda path: "new" not in path.name.lower())
    path = absolute(tmp_path / "STEMS" / "VA\N{COMBINING DIAERESIS}LI.LEX")
    assert path == absolute(tmp_path / "stems/Väli.lex") == next(tmp_path.glob("Stems/*"))
    assert Sources({absolute(tmp_path / "Stems/väli.lex"): "edited"}).read(path) == "edited"
    assert absolute(tmp_path / "stems/New.lex") == tmp_path / "Stems/New.lex"
