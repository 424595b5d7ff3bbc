"""`lexide desktop`: putting Lexide in the applications menu, the Applications folder or the Start menu."""

import argparse
import contextlib
import plistlib
import re
import shlex
import sys
import sysconfig
from importlib import resources
from pathlib import Path

from lexide.engine.base.user_folders import user_folder
from lexide.engine.frontend.command_line.exit_status import EXIT_OK
from lexide.version import VERSION

_ICONS = resources.files("lexide") / "resources/icons"
_ENTRY = """\
[Desktop Entry]
Type=Application
Name=Lexide
GenericName=Morphology IDE
Comment=Write, test and debug finite-state morphologies
Exec={python} -P -m lexide %f
Icon=lexide
Terminal=false
Categories=Development;IDE;
Keywords=linguistics;morphology;lexc;xfst;twolc;PC-KIMMO;transducer;
StartupWMClass=Lexide
"""

_Files = dict[Path, bytes | Path]
"""What each file holds, or the program that it is a shortcut to."""


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="lexide desktop", description="Add this installation, with its icon, to your applications menu."
    )
    parser.add_argument("--remove", action="store_true", help="take it out again")
    options = parser.parse_args(arguments)
    files = {"darwin": _application_bundle, "win32": _start_menu_shortcut}.get(sys.platform, _desktop_entry)()
    for path, content in files.items():
        path.unlink(missing_ok=True)
        if options.remove:
            _remove_empty_bundle(path)
        else:
            _write(path, content)
        print(f"{'Removed' if options.remove else 'Wrote'} {path}", file=sys.stderr)
    return EXIT_OK


def _desktop_entry() -> _Files:
    shared = user_folder("data").parent
    return {
        shared / "applications/lexide.desktop": _ENTRY.format(python=_quoted(sys.executable)).encode(),
        shared / "icons/hicolor/scalable/apps/lexide.svg": (_ICONS / "lexide.svg").read_bytes(),
    }


def _quoted(argument: str) -> str:
    """A desktop entry escapes twice: once for the command line, and once for the file's strings."""
    escaped = re.sub(r'["`$\\]', r"\\\g<0>", argument)
    return '"' + escaped.replace("\\", "\\\\").replace("%", "%%") + '"'


def _application_bundle() -> _Files:
    contents = Path.home() / "Applications/Lexide.app/Contents"
    properties = {
        "CFBundleName": "Lexide",
        "CFBundleIdentifier": "lexide",
        "CFBundleExecutable": "Lexide",
        "CFBundleIconFile": "lexide.icns",
        "CFBundlePackageType": "APPL",
        "CFBundleShortVersionString": VERSION,
        "NSHighResolutionCapable": True,
    }
    return {
        contents / "Info.plist": plistlib.dumps(properties),
        contents / "MacOS/Lexide": f"#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m lexide\n".encode(),
        contents / "Resources/lexide.icns": (_ICONS / "lexide.icns").read_bytes(),
    }


def _remove_empty_bundle(removed: Path) -> None:
    with contextlib.suppress(OSError):
        for folder in removed.parents:
            if "Lexide.app" in folder.parts:
                folder.rmdir()


def _start_menu_shortcut() -> _Files:
    from PySide6.QtCore import QStandardPaths

    menu = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.ApplicationsLocation)
    return {Path(menu, "Lexide.lnk"): Path(sysconfig.get_path("scripts"), "lexide-gui.exe")}


def _write(path: Path, content: bytes | Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, Path):
        from PySide6.QtCore import QFile

        if not (program := QFile(content)).link(path):
            raise OSError(f"{path} cannot be written: {program.errorString()}")
    else:
        path.write_bytes(content)
        if content.startswith(b"#!"):
            path.chmod(0o755)
