"""Nests irregular 2D pieces on rolls, sheets and hides with the least waste.

Lengths are millimetres, angles are degrees anticlockwise, and y points up.
"""

from ._layout import Layout, Placement, Unplaced
from ._native import VERSION, Error
from ._nest import Interrupted, JobWarning, nest
from ._shapes import Piece, Stock

__version__ = VERSION
__all__ = ["Error", "Interrupted", "JobWarning", "Layout", "Piece", "Placement", "Stock", "Unplaced", "nest"]
