"""`python -m gbsfast.patched script.py` runs an unchanged script under `patch_thewalrus`."""

from ._walrus.patching.running import main

if __name__ == "__main__":
    main()
