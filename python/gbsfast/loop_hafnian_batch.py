"""Loop hafnians that differ in the repeats of the last row, with The Walrus's signature."""

from gbsfast._walrus.batches import loop_hafnian_batch

__all__ = ["loop_hafnian_batch"]
