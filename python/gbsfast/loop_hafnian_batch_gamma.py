"""`loop_hafnian_batch` for many vectors of loops, with The Walrus's signature."""

from gbsfast._walrus.batches import loop_hafnian_batch_gamma

__all__ = ["loop_hafnian_batch_gamma"]
