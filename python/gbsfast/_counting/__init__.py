"""Counting the perfect matchings of a graph, exactly or by sampling."""

from .exact import CountPlan, count_perfect_matchings, has_perfect_matching, log_count, plan_count
from .sampled import estimate_perfect_matchings, rough_log_count

__all__ = [
    "CountPlan",
    "count_perfect_matchings",
    "estimate_perfect_matchings",
    "has_perfect_matching",
    "log_count",
    "plan_count",
    "rough_log_count",
]
