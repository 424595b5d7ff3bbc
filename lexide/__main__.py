"""The commands `lexide` and `lexide-gui`. Each imports only what it needs."""


def main() -> int:
    from lexide.cli.main import run

    return run()


def window() -> int:
    """The `lexide-gui` command, which Windows starts without a console. Its one argument, if any, is a project."""
    import sys
    from pathlib import Path

    from lexide.cli.window import open_window

    return open_window(Path(sys.argv[1]) if sys.argv[1:] else None)


if __name__ == "__main__":
    import sys

    if not sys.flags.safe_path:  # `python -m` puts the current folder first, and that may be a project
        del sys.path[0]
    raise SystemExit(main())
