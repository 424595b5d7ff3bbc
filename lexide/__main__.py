"""The `lexide` command. Worker processes import this module again, so it imports nothing at the top."""


def main() -> int:
    from lexide.cli.main import run

    return run()


if __name__ == "__main__":
    raise SystemExit(main())
