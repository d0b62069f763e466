"""Writes generalized-chi-square.csv: both tails of Q = sum(w u^2 + b u), in high precision. Needs mpmath.

No route here bends a contour or looks for a saddle point, as the code under test does.
Usage: python3 generalized-chi-square.py > generalized-chi-square.csv
"""
from mpmath import mp, mpf, mpc, ncdf, npdf, sqrt, exp, log, pi, quad, quadosc, inf, nstr


def one_term(terms, x):
    """P(w u^2 + b u > x), from the roots of the parabola."""
    (w, b), = terms
    if w == 0:
        return ncdf(-x / abs(b))
    if b * b + 4 * w * x <= 0:
        return mpf(w > 0)
    low, high = sorted((-b + sign * sqrt(b * b + 4 * w * x)) / (2 * w) for sign in (-1, 1))
    return ncdf(low) + ncdf(-high) if w > 0 else ncdf(high) - ncdf(low)


def two_terms(terms, x):
    """Integrates the first term's tail over the second variable, in pieces that end at the kinks."""
    (w1, b1), (w2, b2) = terms
    discriminant = b2 * b2 + 4 * w2 * (x + b1 * b1 / (4 * w1))
    kinks = [(-b2 + sign * sqrt(discriminant)) / (2 * w2) for sign in (-1, 1)] if discriminant > 0 else []
    ends = sorted(list(range(-20, 21, 2)) + [u for u in kinks if abs(u) < 20])
    return quad(lambda u: npdf(u) * one_term(terms[:1], x - w2 * u * u - b2 * u), ends)


def gil_pelaez(terms, x, t):
    return exp(sum(-b * b * t * t / (2 * mpc(1, -2 * w * t)) - log(mpc(1, -2 * w * t)) / 2 for w, b in terms) - mpc(0, t * x)).imag / t


def midpoint_rule(terms, x):
    """Davies' sum. A normal term ends it, and its only error is the mass more than 400 away from x."""
    step = 2 * pi / 400
    reach = 16 / sqrt(sum(b * b for w, b in terms if abs(w) < 1e-6))
    return mpf(1) / 2 + step / pi * sum(gil_pelaez(terms, x, (k + mpf(1) / 2) * step) for k in range(int(reach / step)))


def oscillatory(terms, x):
    """Imhof's integral, extrapolated over the periods of its tail."""
    frequency = abs(x + sum(b * b / (4 * w) for w, b in terms))
    head = quad(lambda t: gil_pelaez(terms, x, t), [k / mpf(2) for k in range(41)])
    return mpf(1) / 2 + (head + quadosc(lambda t: gil_pelaez(terms, x, t), [20, inf], omega=frequency)) / pi


CASES = [
    ("one marker, central", one_term, [(1, 0)], [1e-12, 1e-4, 0.5, 1, 3.84, 30, 200]),
    ("one marker", one_term, [(0.25, 0.75)], [-0.5624, -0.5, 0, 0.25, 2, 40]),
    ("one marker, negative weight", one_term, [(-1.5, 2)], [-250, -20, -1.5, 0, 0.66, 0.6666]),
    ("one marker, zero weight", one_term, [(0, 1.5)], [-18, -1, 0, 4, 18]),
    ("one marker, tiny weight", one_term, [(1e-9, 1)], [-10, -1, 0.3, 10]),
    ("one marker, small weight", one_term, [(-0.04, 1)], [-20, -3, 0, 2, 6, 6.24]),
    ("mixed signs, central", two_terms, [(1, 0), (-0.5, 0)], [-60, -2, -1e-6, 0, 1e-6, 0.5, 100]),
    ("mixed signs", two_terms, [(0.6, 1.1), (-0.3, 0.4)], [-25, -3, -0.37, 0, 2, 70]),
    ("weights far apart", two_terms, [(2, 0.1), (-1e-4, 1e-3)], [-0.002, 0, 0.01, 2, 150]),
    ("small weight pulls the other way", two_terms, [(1, 0), (-0.01, 0.1)], [-0.8, -0.1, 0.1, 0.25, 0.3, 5]),
    ("two negative weights", two_terms, [(-1, 0.5), (-0.2, 1)], [-90, -5, 0, 1.3, 1.312]),
    ("zero weights among mixed signs", midpoint_rule, [(0.5, 0.2), (0, 0.8), (-0.7, 1), (0, 0), (0.1, 0)], [-70, -6, -0.1, 1, 9, 55]),
    ("nearly a location model", midpoint_rule, [(1e-13, 1.2), (-1e-8, 0.7), (1e-3, 0.3), (-1e-16, 0)], [-13, -2, 0, 1, 13]),
    ("forty terms", midpoint_rule, [(0, 1)] + [((k - 24) / 32, (k % 5) / 8) for k in range(39)], [-90, -15, -6, 0, 10, 45]),
    ("four markers", oscillatory, [(0.36, 0.2), (0.3, 0.9), (0.19, 0.4), (0.15, 0.1)], [-0.5, 0.5, 3, 12]),
    ("six terms, mixed signs", oscillatory, [(1.2, 1), (0.5, 0.3), (0.3, 2), (-0.35, 0.4), (-0.25, 0.1), (-0.2, 0.9)], [-9, 0, 2, 20]),
]

print("case,weights,slopes,x,below,above")
for name, method, terms, points in CASES:
    mp.dps = {one_term: 120, two_terms: 50, midpoint_rule: 45, oscillatory: 25}[method]
    for x in points:
        above = method([(mpf(w), mpf(b)) for w, b in terms], mpf(x))
        weights, slopes = (" ".join(repr(value) for value in column) for column in zip(*terms))
        print(name.replace(",", ";"), weights, slopes, repr(x), nstr(1 - above, 17), nstr(above, 17), sep=",", flush=True)
