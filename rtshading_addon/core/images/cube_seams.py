"""Finds from their seams which way up a cubemap's faces were stored."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ..arrays import Floats, Ints
from .cubemaps import AXES, face_coordinates
from .pixels import shrink

Turn = Callable[[Floats], Floats]
_SIZE = 32
_POLES = (2, 3)
_CLEARLY = 0.6  # only seams that get this much better overrule the file


def _turn(quarters: int, flipped: bool) -> Turn:
    return lambda face: np.rot90(face[::-1] if flipped else face, quarters)


_TURNS = [_turn(quarters, flipped) for flipped in (False, True) for quarters in range(4)]
_AS_IS, _HALF_TURNED, _FLIPPED = _TURNS[0], _TURNS[2], _TURNS[4]
_IN_ORDER, _SIDES_SWAPPED = range(6), (1, 0, 2, 3, 4, 5)  # Quake's skies call the left side right
_HABITS = ((_IN_ORDER, _AS_IS), (_IN_ORDER, _FLIPPED), (_IN_ORDER, _HALF_TURNED), (_SIDES_SWAPPED, _AS_IS))


def upright(faces: Floats) -> Floats:
    if faces.shape[1] < 4:
        return faces
    picks = (np.arange(_SIZE) + 0.5) / _SIZE
    small = np.stack([np.log1p(np.abs(_resized(face, picks))) for face in faces])

    def cost(order: Sequence[int], turns: Sequence[Turn], only: int | None = None) -> float:
        turned = np.stack([turn(small[index]) for index, turn in zip(order, turns, strict=True)])
        inside, beyond = _seams()
        errors = np.abs(turned[tuple(inside)] - turned[tuple(beyond)]).sum(axis=1)
        return float(errors.sum() if only is None else errors[inside[0] == only].sum())

    def refined(order: Sequence[int], turns: list[Turn], free: Sequence[int]) -> list[Turn]:
        for face in free:
            trials = [[*turns[:face], turn, *turns[face + 1 :]] for turn in _TURNS]
            best = min(trials, key=lambda trial: cost(order, trial, face))
            if cost(order, best, face) < _CLEARLY * cost(order, turns, face):
                turns = best
        return turns

    guesses = [(order, refined(order, [turn] * 6, _POLES)) for order, turn in _HABITS]
    order, turns = min(guesses, key=lambda guess: cost(*guess) / (1 if guess is guesses[0] else _CLEARLY))
    turns = refined(order, turns, range(6))
    return np.stack([turn(faces[index]) for index, turn in zip(order, turns, strict=True)])


def _resized(face: Floats, picks: Floats) -> Floats:
    """Its rim stays the very rim, where two faces agree best."""
    face = shrink(face, max(len(face) // 256, 1))
    indices = (picks * len(face)).astype(np.intp)
    indices[[0, -1]] = 0, len(face) - 1
    return face[indices][:, indices]


@cache
def _seams() -> tuple[Ints, Ints]:
    """(face, row, column) of each texel along each edge, and of its neighbour across that edge."""
    along = (np.arange(_SIZE) + 0.5) / _SIZE * 2 - 1
    pairs = []
    for reach in (0.999, 1.001):
        rim = np.full(_SIZE, reach)
        s, t = np.concatenate([along, along, rim, -rim]), np.concatenate([rim, -rim, along, along])
        directions = np.einsum("fij,in->jfn", AXES, np.stack([s, t, np.ones_like(s)])).reshape(3, -1)
        chosen, (u, v) = face_coordinates(directions)
        pairs.append(np.stack([chosen, v * _SIZE, u * _SIZE]).astype(np.intp))
    return pairs[0], pairs[1]
