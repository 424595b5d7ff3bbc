import configparser
import os
import plistlib
import subprocess
import sys
import sysconfig
from pathlib import Path

from PySide6.QtCore import QFile, QStandardPaths

from lexide.__main__ import window
from lexide.engine.base.user_folders import user_folder


def test_the_desktop_entry_starts_this_installation_and_can_be_removed(lexide, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(sys, "executable", "/my $tuff/100% python")
    assert lexide("desktop").status == 0
    shared = user_folder("data").parent
    entry = configparser.RawConfigParser()
    entry.read(shared / "applications/lexide.desktop")
    assert entry["Desktop Entry"]["Exec"] == r'"/my \\$tuff/100%% python" -P -m lexide %f'
    assert b"<svg" in (shared / "icons/hicolor/scalable/apps/lexide.svg").read_bytes()
    assert lexide("desktop", "--remove").status == 0
    assert not [path for path in shared.rglob("*") if path.is_file()]


def test_macos_gets_an_application_bundle(lexide, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(sys, "executable", "/my env/python")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    assert lexide("desktop").status == 0
    contents = tmp_path / "Applications/Lexide.app/Contents"
    properties = plistlib.loads((contents / "Info.plist").read_bytes())
    program = contents / "MacOS" / properties["CFBundleExecutable"]
    assert os.access(program, os.X_OK) and "exec '/my env/python' -P -m lexide" in program.read_text(encoding="utf-8")
    assert (contents / "Resources" / properties["CFBundleIconFile"]).read_bytes().startswith(b"icns")
    assert lexide("desktop", "--remove").status == 0
    assert list((tmp_path / "Applications").iterdir()) == []


def test_windows_gets_a_shortcut_to_the_program_without_a_console(lexide, monkeypatch, tmp_path):
    scripts = tmp_path / "Scripts"
    monkeypatch.setattr(sysconfig, "get_path", lambda name: scripts)
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda place: str(tmp_path / "Start"))
    monkeypatch.setattr(sys, "platform", "win32")
    assert lexide("desktop").status == lexide("desktop").status == 0
    assert Path(QFile.symLinkTarget(str(tmp_path / "Start/Lexide.lnk"))) == scripts / "lexide-gui.exe"
    assert lexide("desktop", "--remove").status == 0
    assert list((tmp_path / "Start").iterdir()) == []


def test_the_program_without_a_console_opens_the_project_that_it_is_given(monkeypatch):
    opened = []
    monkeypatch.setattr("lexide.cli.window.open_window", opened.append)
    for arguments in ([], ["build"]):
        monkeypatch.setattr(sys, "argv", ["lexide-gui", *arguments])
        window()
    assert opened == [None, Path("build")]


def test_python_dash_m_imports_nothing_from_the_current_folder(tmp_path):
    (tmp_path / "argparse.py").write_text("raise SystemExit('imported from the project')")
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = [sys.executable, "-m", "lexide", "allow", "."]
    assert subprocess.run(command, cwd=tmp_path, env=environment, check=False).returncode == 0
