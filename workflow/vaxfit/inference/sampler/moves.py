"""The moves that emcee makes: jumps to draws from the proposal, and steps along the ridge."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import emcee
import numpy as np

from vaxfit.inference.sampler.mixture import Proposal
from vaxfit.inference.sampler.straighten import Straightening

LogDensity = Callable[[np.ndarray], np.ndarray]

# Large enough to hide the cost of a call, and small enough to stay in the processor's cache.
_LARGEST_BATCH = 2048
# Of emcee's own length, and then of that.
_LONGEST_MOVE, _SHORTEST_MOVE = 1.25, 0.2


class BatchSampler(emcee.EnsembleSampler):
    def __init__(self, walkers: np.ndarray, density: LogDensity, move: emcee.moves.Move) -> None:
        super().__init__(*walkers.shape, density, moves=move, vectorize=True)
        self.density = density

    def compute_log_prob(self, coords: np.ndarray) -> tuple[np.ndarray, None]:
        # emcee would unpack the batch's results one walker at a time, looking for blobs.
        return self.density(coords), None


@dataclass(frozen=True)
class ProposedDraws:
    """Draws from the proposal. They depend on no walker, so a whole round's are scored at once.

    `excess` is the log of the posterior's density over the proposal's.
    """

    points: np.ndarray
    heights: np.ndarray
    excess: np.ndarray

    @classmethod
    def draw(
        cls, density: LogDensity, proposal: Proposal, count: int, rng: np.random.Generator
    ) -> "ProposedDraws":
        batches = []
        for done in range(0, count, _LARGEST_BATCH):
            points, proposed = proposal.draw(min(_LARGEST_BATCH, count - done), rng)
            heights = density(points)
            batches.append((points, heights, heights - proposed))
        return cls(*map(np.concatenate, zip(*batches, strict=True)))

    @cached_property
    def weights(self) -> np.ndarray:
        """Truncated importance weights (Ionides 2008), which add up to their effective number."""
        if not np.isfinite(self.excess.max()):
            return np.zeros(len(self.excess))
        weights = np.exp(self.excess - self.excess.max())
        weights = np.minimum(weights, weights.mean() * np.sqrt(len(weights)))
        return weights * (weights.sum() / (weights @ weights))

    @property
    def effective(self) -> float:
        return float(self.weights.sum())


class Jump(emcee.moves.Move):
    """The Metropolis-Hastings independence move. Each step uses up an offer for each walker."""

    def __init__(self, proposals: ProposedDraws, proposal: Proposal) -> None:
        self.proposals, self.proposal = proposals, proposal
        self.used = self.accepted = 0
        self._left_at = self._excess = np.empty(0)

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        if not np.array_equal(state.coords, self._left_at):
            self._excess = state.log_prob - self.proposal.log_density(state.coords)
        count, proposals = len(state.coords), self.proposals
        turn = slice(self.used, self.used + count)
        accepted = np.log(model.random.rand(count)) < proposals.excess[turn] - self._excess
        state = self.update(
            state, emcee.State(proposals.points[turn], proposals.heights[turn]), accepted
        )
        self._excess = np.where(accepted, proposals.excess[turn], self._excess)
        self._left_at = state.coords.copy()
        self.used, self.accepted = turn.stop, self.accepted + int(accepted.sum())
        return state, accepted


class AlongRidge(emcee.moves.DEMove):
    """emcee's differential-evolution move, in the straightened coordinates.

    Those keep volumes, so the move stays symmetric. Short steps follow the tight bends that remain.
    """

    def __init__(self, straightening: Straightening) -> None:
        super().__init__()
        self.straightening = straightening

    def get_proposal(self, s: np.ndarray, c: list[np.ndarray], random: Any) -> tuple[Any, Any]:
        moving, *others = (self.straightening.forward(walkers) for walkers in (s, *c))
        proposed, factors = super().get_proposal(moving, others, random)
        length = _LONGEST_MOVE * _SHORTEST_MOVE ** random.rand(len(s), 1)
        return self.straightening.back(moving + length * (proposed - moving)), factors


class InTurn(emcee.moves.Move):
    """Moves in a set order, where emcee would pick at random and leave proposals over."""

    def __init__(self, moves: Sequence[emcee.moves.Move]) -> None:
        self._moves = iter(moves)

    def propose(self, model: Any, state: emcee.State) -> tuple[emcee.State, np.ndarray]:
        return next(self._moves).propose(model, state)
