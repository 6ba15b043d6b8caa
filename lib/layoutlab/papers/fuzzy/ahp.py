"""Weights for the factors, from comparisons of two factors at a time.

This is the analytic hierarchy process (AHP) of Saaty, "The Analytic Hierarchy Process" (1980). The
comparisons form a matrix of ratios, the paper's equation 7. Its entry [i, j] says how many times
more factor i matters than factor j, so its entry [j, i] is the reciprocal.
"""

import numpy as np

# The mean consistency index of random matrices, by the number of factors.
RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24}
ACCEPTABLE_CONSISTENCY_RATIO = 0.1
SAATY_SCALE = np.concatenate([1 / np.arange(9, 1, -1), np.arange(1, 10)])  # 1/9 to 1/2, and 1 to 9

ROUNDING_ERROR = 0.005  # the most by which a ratio with two decimals can be off
ROUNDING_TOLERANCE = 0.00501  # a little more, so that both 0.12 and 0.13 count as 1/8


def priorities(ratios: np.ndarray) -> np.ndarray:
    """Compute the factors' weights from the geometric means of the rows.

    Args:
        ratios: A square matrix that says how many times more the row's factor matters than the
            column's.

    Returns:
        One weight for each factor. The weights add up to 1.
    """
    geometric_means = ratios.prod(axis=1) ** (1 / len(ratios))
    return geometric_means / geometric_means.sum()


def consistency_ratio(ratios: np.ndarray) -> float:
    """Measure how much the comparisons contradict each other.

    Args:
        ratios: A matrix of comparisons as for `priorities`, of at most six factors.

    Returns:
        0 if the comparisons agree perfectly, and about 1 if they are random. Saaty accepts up to
        0.1.
    """
    count = len(ratios)
    weights = priorities(ratios)
    if count < 3:  # a single comparison cannot contradict itself
        return 0.0
    # This estimates the largest eigenvalue, which equals `count` if the comparisons all agree.
    eigenvalue = (ratios @ weights / weights).mean()
    consistency_index = float(eigenvalue - count) / (count - 1)
    return max(0.0, consistency_index / RANDOM_INDEX[count])


def on_saaty_scale(ratios: np.ndarray) -> np.ndarray:
    """Undo rounding to two decimals, so that 0.17 is 1/6 again and its reciprocal is 6.

    Args:
        ratios: Positive ratios, in an array of any shape.

    Returns:
        The ratios, with each rounded value of Saaty's scale (1/9 to 9) made exact. Other values
        are unchanged.
    """
    log_distances = np.abs(np.log(ratios[..., None] / SAATY_SCALE))
    nearest = SAATY_SCALE[log_distances.argmin(axis=-1)]
    # Of a ratio and its reciprocal, it is the one below 1 that was rounded.
    given_fraction = np.minimum(ratios, 1 / ratios)
    nearest_fraction = np.minimum(nearest, 1 / nearest)
    is_rounded = np.abs(given_fraction - nearest_fraction) <= ROUNDING_TOLERANCE
    return np.where(is_rounded, nearest, ratios)


def rounding_slack(ratios: np.ndarray) -> np.ndarray:
    """Estimate how far each weight can be off if ratios such as 0.17 have only two decimals.

    A ratio whose reciprocal is a whole number, such as 0.25, is taken as exact.

    Args:
        ratios: A matrix of comparisons as for `priorities`.

    Returns:
        The largest error of each factor's weight, to first order.
    """
    reciprocals = 1 / ratios
    is_fraction = ratios < 1 - 1e-9
    is_exact = np.isclose(reciprocals, np.round(reciprocals))
    least_possible = (ratios - ROUNDING_ERROR).clip(min=1e-9)
    log_errors = np.where(is_fraction & ~is_exact, np.log(ratios / least_possible), 0)

    # With n factors, let log(ratios[i, j]) rise by d, so that log(ratios[j, i]) falls by d. Then
    # log(weights[k]) changes by d / n × ((1 if k = i) − (1 if k = j) − (weights[i] − weights[j])).
    # The arrays below are indexed [k, i, j].
    weights = priorities(ratios)
    identity = np.eye(len(weights))
    is_row_factor = identity[:, :, None]
    is_column_factor = identity[:, None, :]
    weight_differences = np.subtract.outer(weights, weights)
    sensitivities = np.abs(is_row_factor - is_column_factor - weight_differences)
    summed_errors = (sensitivities * log_errors).sum(axis=(1, 2))
    return weights * summed_errors / len(weights)
