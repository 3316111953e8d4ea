"""`python -m kinelog`."""

from kinelog.cli import main

if __name__ == "__main__":
    main()
