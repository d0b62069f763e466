"""Writes log-likelihoods.csv: the maxima of the paper's models on three markers of examples/QuickStart/wdbc.csv. Needs SciPy.

It shares no code and no method with the library: the density is written out plainly, and a general optimiser
climbs it with numerical derivatives. The data are the natural logs of the markers.
Usage: python3 log-likelihoods.py > log-likelihoods.csv
"""
from pathlib import Path

import numpy as np
from scipy import optimize, special, stats

MARKERS = ["mean_texture", "mean_smoothness", "area_error"]
ORDER, WIDTH, PAIRS = 6, 3, 3
LIMIT = np.log(18)  # The "censored" data knows area_error only as below this.

# Each link's log distribution function and log density.
LINKS = {
    "probit": (special.log_ndtr, lambda h: -(h * h + np.log(2 * np.pi)) / 2),
    "logit": (special.log_expit, lambda h: special.log_expit(h) + special.log_expit(-h)),
    "cloglog": (lambda h: special.log1p(-np.exp(-np.exp(h))), lambda h: h - np.exp(h)),
}

table = np.genfromtxt(Path(__file__).parents[3] / "examples/QuickStart/wdbc.csv", delimiter=",", names=True)
IS_CASE = table["malignant"] == 1


def data(kind):
    """The values, and which rows' last marker is censored. The "missing" data lacks marker j in each row i with i % 7 == j."""
    values = np.log(np.column_stack([table[name] for name in MARKERS]))
    if "missing" in kind:
        values[np.arange(len(values))[:, None] % 7 == np.arange(WIDTH)] = np.nan
    censored = (values[:, -1] <= LIMIT) & ("censored" in kind)
    values[censored, -1] = LIMIT
    return values, censored


def bases(values):
    """The Bernstein polynomials on each marker's range, and those whose sum with the increments is the derivative."""
    low, high = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    position = np.nan_to_num((values - low) / (high - low), nan=0.5)[:, :, None]
    slope = ORDER * stats.binom.pmf(np.arange(ORDER), ORDER - 1, position) / (high - low)[:, None]
    return stats.binom.pmf(np.arange(ORDER + 1), ORDER, position), slope


def correlation(free):
    factor = np.eye(WIDTH)
    factor[np.tril_indices(WIDTH, -1)] = free
    factor /= np.linalg.norm(factor, axis=1)[:, None]
    return factor @ factor.T


def unpack(vector, model):
    """Each class's first coefficients and increments, and its correlation matrix."""
    size = WIDTH * (ORDER + 1)
    control = vector[:size].reshape(WIDTH, -1)
    rest = vector[size:]
    if model.startswith("stda"):
        case = rest[:size].reshape(WIDTH, -1)
    else:
        case = control.copy()
        case[:, 0] -= rest[:WIDTH]
        if model.startswith("lstda"):
            case /= np.exp(rest[WIDTH:2 * WIDTH])[:, None]
    shared = correlation(vector[-PAIRS:])
    return [(control, shared), (case, correlation(vector[-2 * PAIRS:-PAIRS]) if model.endswith("-d") else shared)]


def log_likelihood(steps, sigma, link, basis, slope, exact, is_censored):
    """Of rows that are in one class, and have the same markers exact."""
    log_cdf, log_density = LINKS[link]
    h = np.einsum("ijk,jk->ij", basis, np.cumsum(steps, axis=1))
    z = special.ndtri_exp(log_cdf(h))
    known, within = z[:, exact], sigma[np.ix_(exact, exact)]
    margins = np.log(np.einsum("ijk,jk->ij", slope, steps[:, 1:])) + log_density(h)
    copula = (known * (known - known @ np.linalg.inv(within))).sum() / 2 - len(z) * np.log(np.linalg.det(within)) / 2
    if not is_censored:
        return margins[:, exact].sum() + copula
    weights = np.linalg.solve(within, sigma[exact, -1])
    below = special.log_ndtr((z[:, -1] - known @ weights) / np.sqrt(1 - weights @ sigma[exact, -1]))
    return margins[:, exact].sum() + copula + below.sum()


def maximum(kind, model, link):
    values, censored = data(kind)
    exact = ~np.isnan(values)
    exact[censored, -1] = False
    basis, slope = bases(values)
    sorts = np.column_stack([IS_CASE, censored, exact])
    groups = [(sort, (sorts == sort).all(axis=1)) for sort in np.unique(sorts, axis=0)]

    def loss(vector):
        classes = unpack(vector, model)
        return -sum(
            log_likelihood(*classes[int(sort[0])], link, basis[rows], slope[rows], sort[2:], sort[1]) for sort, rows in groups)

    # (start, least): a polynomial's increments must be positive, and the rest is free.
    polynomials = ([(-2.5, None)] + [(0.7, 1e-8)] * ORDER) * WIDTH
    margins = polynomials if model.startswith("stda") else [(0, None)] * (2 * WIDTH if model.startswith("lstda") else WIDTH)
    parameters = polynomials + margins + [(0, None)] * (2 * PAIRS if model.endswith("-d") else PAIRS)
    result = optimize.minimize(
        lambda vector: loss(vector) / len(values), [start for start, _ in parameters], method="SLSQP",
        bounds=[(least, None) for _, least in parameters], options={"maxiter": 2000, "ftol": 1e-13})
    assert result.success, result.message
    return -loss(result.x)


FITS = [("complete", model, "probit") for model in ["tda", "tda-d", "lstda", "lstda-d", "stda", "stda-d"]] + [
    ("complete", "tda", "logit"), ("complete", "lstda", "cloglog"), ("missing", "lstda", "probit"),
    ("censored", "tda-d", "probit"), ("missing censored", "lstda-d", "logit")]

print("data,model,link,log_likelihood")
for fit in FITS:
    print(",".join(fit) + f",{maximum(*fit):.5f}", flush=True)
