"""The tests that a GiellaLT language's `make check` runs. Its scripts are read for their settings, and never run."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from lexide.engine.base.diagnostics import GrammarError, Span, error
from lexide.engine.base.sources import SourceFile, absolute
from lexide.engine.frontend.yaml_tests.form_pairs import directions_of
from lexide.engine.model.cases import LEMMAS_TITLE, LemmaTest, Mode, Suite
from lexide.engine.project.automake_tests import AutomakeTests
from lexide.engine.project.suite_targets import YamlName

_TEST_FOLDERS = (
    *("src/fst/test", "src/fst/*/test", "src/fst/morphology/test/phonology"),
    *("test/src", "test/src/*"),  # the layout until 2024
)
_SCRIPT_BY_KIND = {"lexc": "run-lexc-testcases.sh", "twolc": "pair-test-hfst.sh"}
_COMMENT = re.compile(r"(?m)^\s*#.*")
_STEM_FILE = re.compile(r"stems/[\w.-]+\.lexc")
_TAGS = re.compile(r"(?:(?<=[\s=\"'])|(?<=\$/))(?:\\?\+[A-Z]\w*){2,}")
_FOLDER_VARIABLE = re.compile(r"@(?:abs_)?(top_)?(?:src|build)dir@")
_NEVER_LEMMAS = (
    *("CmpN/Only", "ShCmp", "Cmp/SplitR", r" R(?:real|[Nn]oun|hyph)? ", r"\+Pref"),
    *("NOT-TO-LEMMATEST", "Use/Spell-", "SpellNoSugg", r"^[^!]*\+Err(?!/Orth)"),
)
"""The lines that GiellaLT's lemma test always leaves out."""


class GiellaTests:
    def __init__(self, folder: Path, automake: AutomakeTests) -> None:
        self._folder, self._automake, self._sources = folder, automake, automake.sources

    def yaml_suites(self, read: Callable[[Path], Suite]) -> Iterator[Suite]:
        """The files that a `run-*yaml-testcases.sh` picks, and any others in its `*-yamls` folder."""
        claimed: dict[Path, Path | None] = {}
        yaml_files = cache(self._yaml_files)
        for script in self._scripts("run-*yaml-testcases.sh"):
            text = self._script_text(script)
            folder, target = _setting(text, "yaml_file_subdir") or ".", _setting(text, "transducer")
            half = re.search(r"(gen|ana)yaml", script.name)
            modes = directions_of(f".{half[1] if half else _setting(text, 'halftest')}")
            for path, purpose in yaml_files(script.parent, folder):
                if purpose == (target, modes):
                    claimed[path] = claimed.get(path) or script
                elif folder.endswith("-yamls"):
                    claimed.setdefault(path, None)
        for path, runner in sorted(claimed.items()):
            if path.is_relative_to(self._folder):
                yield self._automake.as_run_by(read(path), runner) if runner else read(path)

    def _yaml_files(self, home: Path, folder: str) -> list[tuple[Path, object]]:
        """Each with the target and the directions that its name gives."""
        paths = (absolute(home / name) for name in self._sources.glob(home, f"{folder}/**/*.yaml"))
        return [(path, (YamlName.of(path).target, directions_of(path.stem))) for path in paths]

    def in_source(self, suite: Suite) -> Suite:
        """Adds what the build expects of the tests in the comments of a lexc or twolc file."""
        scripts = self._scripts(f"{_SCRIPT_BY_KIND[suite.file.kind]}*") if suite.file.kind in _SCRIPT_BY_KIND else []
        return replace(suite, expected_failure=self._automake.expected_failure(scripts[0])) if scripts else suite

    def lemma_suites(self) -> Iterator[Suite]:
        for script in self._scripts("generate-*-lemmas.sh*"):
            try:
                suite = self._lemma_suite(script)
            except GrammarError as fault:
                suite = Suite(SourceFile(script, "", ""), (), fault.diagnostics, True, LEMMAS_TITLE, lemmas=LemmaTest())
            if suite:
                yield replace(suite, expected_failure=self._automake.expected_failure(script))

    def _lemma_suite(self, script: Path) -> Suite | None:
        """The settings are in a config.json beside the script, or in older languages in the script itself."""
        text = self._script_text(script)
        config, settings = self._configuration(script.parent, _setting(text, "POS")) if "CONFIG" in text else ({}, {})
        if settings:
            path, tags = self._path_of(settings["lexcfile"], script), settings["lemmatags"]
        elif named := _STEM_FILE.search(text):
            found = self._sources.glob(self._folder, f"src/**/{named[0]}")
            path = self._folder / (found[0] if found else named[0])
            tags = [each.replace("\\", "") for each in _TAGS.findall(text)]
            settings = {"exclusions": re.findall(r"""(?:--exclude|exclusions?=) *["']([^"'$]+)["']""", text)}
        else:
            return None
        if not (tags and path.is_relative_to(self._folder) and self._sources.exists(path)):
            return None
        excused = self._path_of(settings.get("acceptable_lemmas_file", ""), script)
        is_listed = excused.is_relative_to(self._folder) and self._sources.exists(excused)
        lemmas = LemmaTest(
            tuple(dict.fromkeys(tags)),
            self._sources.read(path),
            (*_NEVER_LEMMAS, *settings.get("exclusions", ())),
            frozenset(map(str.strip, self._sources.read(excused).split("\n") if is_listed else ())),
        )
        targets = {(Mode.GENERATE, ""): str(config.get("generator", "gt-norm"))}
        return Suite(SourceFile(path, "lexc", "!"), (), (), True, LEMMAS_TITLE, targets, lemmas=lemmas)

    def _configuration(self, folder: Path, word_class: str) -> tuple[dict[str, Any], dict[str, Any]]:
        """The whole of config.json, and its section for this class of words if there is one."""
        if not (path := self._sources.find("config.json.in", folder) or self._sources.find("config.json", folder)):
            return {}, {}
        try:
            config = json.loads(self._sources.read(path))
            if word_class not in config:
                return {}, {}
            section = config[word_class]
            texts = [section["lexcfile"], section.get("acceptable_lemmas_file", ""), *section["lemmatags"]]
            "".join(texts), [re.compile(each) for each in section.get("exclusions", ())]
        except json.JSONDecodeError as fault:
            message = f"This is not valid JSON: {fault.msg}."
            raise GrammarError(error("bad-test", Span(path, fault.lineno, fault.colno), message)) from None
        except (TypeError, KeyError, RecursionError, re.error):
            message = (
                f"The section for {word_class} needs a `lexcfile` and a list of `lemmatags`, and its `exclusions` "
                "must be regular expressions."
            )
            raise GrammarError(error("bad-test", Span(path), message)) from None
        return config, section

    def _path_of(self, written: str, script: Path) -> Path:
        name = _FOLDER_VARIABLE.sub(lambda found: str(self._folder if found[1] else script.parent), written)
        return absolute(script.parent / name)

    def _scripts(self, pattern: str) -> list[Path]:
        """A script that `configure` has made is left out if its template is there."""
        names = [name for folder in _TEST_FOLDERS for name in self._sources.glob(self._folder, f"{folder}/{pattern}")]
        return [self._folder / name for name in names if name.endswith((".sh", ".in")) and f"{name}.in" not in names]

    def _script_text(self, script: Path) -> str:
        return _COMMENT.sub("", self._automake.text_or_nothing(script))


def _setting(script_text: str, name: str) -> str:
    found = re.search(rf"""(?m)^\s*{name}=["']?([^\s"']*)""", script_text)
    return found[1] if found else ""
