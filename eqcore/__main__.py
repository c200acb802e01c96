"""`python -m eqcore` is the `eqcore` command."""

from eqcore.cli import main

if __name__ == "__main__":
    main()
