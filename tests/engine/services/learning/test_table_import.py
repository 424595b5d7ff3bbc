import pytest

from lexide.engine.base.progress import no_progress
from lexide.engine.services.authoring.model import ProjectBuffers
from lexide.engine.services.authoring.trial_compiler import TrialCompiler
from lexide.engine.services.learning.model import Cell
from lexide.engine.services.learning.table_import import plan_tests


def planned(folder, endings, *tags):
    symbols = " ".join({f"+{tag}" for ending in endings for tag in ending.split("+")[1:]})
    entries = "".join(f"{ending}:{'x' * at or 0} # ;\n" for at, ending in enumerate(endings))
    (folder / "a.lexc").write_text(f"Multichar_Symbols {symbols}\nLEXICON Root\ntalo E ;\nLEXICON E\n{entries}")
    grammar = TrialCompiler(ProjectBuffers(folder, {})).compilation.grammar
    cells = [Cell("talo", tuple(each.split()), ("form",)) for each in tags]
    return [each.test.text if each.test else each.remark for each in plan_tests(grammar, no_progress, cells).cells]


@pytest.mark.parametrize(
    ("endings", "tags", "analysis"),
    [
        (["+N+Sg+Ine", "+N+Pl+Ine", "+N+Pl+Ess"], "N IN+ESS PL", "talo+N+Pl+Ine"),
        (["+V+Pres+1Sg", "+V+Impf+1Sg"], "Imperf 1Sg", "talo+V+Impf+1Sg"),
        (["+N", "+N+Pl", "+N+Gen", "+N+Pl+Gen"], "Gen Sg", "talo+N+Gen"),
        (["+N+Pl+Gen", "+N+Pl+Nom", "+N+Sg+Nom"], "Pl", "talo+N+Pl+Nom"),
    ],
)
def test_headings_find_the_analysis_that_means_the_same(tmp_path, endings, tags, analysis):
    assert planned(tmp_path, endings, tags) == [analysis]


def test_a_doubtful_cell_is_left_out(tmp_path):
    found = planned(tmp_path, ["+N+Pl+Gen", "+N+Pl+Dat", "+N+Sg+Dat"], "Pl", "V Sg Dat", "Sg Dat", "N Sg Dat")
    assert found[0].startswith("It could be") and found[1].startswith("No analysis")
    assert found[2:] == ["talo+N+Sg+Dat", "It has the same analysis as `talo+Sg+Dat`."]
