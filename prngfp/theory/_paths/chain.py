"""How often a Markov chain visits each of its states, exactly."""

from prngfp.theory._paths.rationals import ONE, ZERO, Rational

_BITS_PER_OPERATION = 128


def visits(moves: list[dict[int, Rational]], budget: float) -> list[Rational]:
    """The expected visits to each state, from state 0, to which no move leads.

    The states are eliminated from last to first. After `budget` operations, detours through the
    rest are left out, so the result is then a lower bound. A state with no way out counts 0.
    """
    onward = [dict(row) for row in moves]
    inward: list[dict[int, Rational]] = [{} for _ in moves]
    for source, row in enumerate(moves):
        for target, chance in row.items():
            inward[target][source] = chance
    for state in range(len(moves) - 1, 0, -1):
        leaving = ONE - onward[state].pop(state, ZERO)
        sources = {i: x / leaving for i, x in inward[state].items() if i < state and leaving}
        targets = {j: x for j, x in onward[state].items() if j < state}
        inward[state] = sources
        for source, first in sources.items() if budget > 0 else ():
            budget -= len(targets) * (1 + first.height_bits() / _BITS_PER_OPERATION)
            for target, second in targets.items():
                chance = onward[source].get(target, ZERO) + first * second
                onward[source][target] = inward[target][source] = chance
    counts = [ONE]
    for sources in inward[1:]:
        counts.append(sum((counts[i] * x for i, x in sources.items()), ZERO))
    return counts
