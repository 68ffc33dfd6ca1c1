"""`python -m optimiser` is the `fourbar` command."""

from optimiser.cli import main

if __name__ == "__main__":
    main()
