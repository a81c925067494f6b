"""Matchings one by one, and the slow sums over them that define the matrix functions."""

from gbsfast._walrus.light.matchings import T, hafnian, mtl, pmp, rpmp, rspm, spm

__all__ = ["T", "hafnian", "mtl", "pmp", "rpmp", "rspm", "spm"]
