"""Answers about the weights of a code."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hierarchy:
    """The generalized Hamming weights of a code, or those relative to a subcode.

    Attributes:
        weights: From the first, which is the distance.
        exact: Whether all are proved to be the true ones. If not, they are lower bounds.
    """

    weights: list[int]
    exact: bool


@dataclass(frozen=True)
class Css:
    """The parameters [[n, k, d_z/d_x]] of the quantum CSS code of a code and a subcode.

    Attributes:
        length: The length of both.
        dimension: The difference of their dimensions.
        distance_z: The least weight of a word in the code and not in the subcode.
        distance_x: The least weight of a word in the dual of the subcode and not in the dual of the code.
        exact: Whether both are proved to be the true ones. If not, they are lower bounds.
    """

    length: int
    dimension: int
    distance_z: int
    distance_x: int
    exact: bool
