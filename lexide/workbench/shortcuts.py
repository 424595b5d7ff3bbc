"""The keys of commands on each system. Commands name their keys as on Linux, and Qt reads Ctrl as Command on macOS."""

import sys

from PySide6.QtGui import QKeySequence

PLATFORM = sys.platform

_REPLACEMENTS = {
    # macOS keeps Command with M, H, Tab and Space, and Control+Space changes the keyboard. Option types a character
    # with a digit, and moves by words with an arrow. Meta is the Control key.
    "darwin": {
        "Ctrl+M": "Ctrl+Shift+M",
        "Ctrl+H": "Ctrl+Alt+F",
        "Ctrl+Tab": "Meta+Tab",
        "Ctrl+Shift+Tab": "Meta+Shift+Tab",
        "Ctrl+Space": "Alt+Esc",
        "Alt+Left": "Ctrl+Alt+Left",
        "Alt+Right": "Ctrl+Alt+Right",
        **{f"Alt+{digit}": f"Ctrl+Alt+{digit}" for digit in range(10)},
    },
    # Ctrl+Alt is AltGr, which types a character on many keyboards.
    "win32": {"Ctrl+Alt+S": "Ctrl+Shift+L"},
}


def key_sequences(keys: str) -> list[QKeySequence]:
    """Returns the system's own sequences for keys such as `Ctrl+W; Ctrl+F4`."""
    replacements = _REPLACEMENTS.get(PLATFORM, {})
    return [QKeySequence(replacements.get(each, each)) for each in keys.split("; ") if each]


def key_name(keys: str) -> str:
    """Returns the first of the keys as the system writes it, for a message."""
    return key_sequences(keys)[0].toString(QKeySequence.SequenceFormat.NativeText)
