"""Optical circuits: their gates, the state that they make, and their exports."""

from .circuit import Circuit
from .gates import Gate
from .mesh import require_mesh_size
from .preparation import prepare

__all__ = ["Circuit", "Gate", "prepare", "require_mesh_size"]
