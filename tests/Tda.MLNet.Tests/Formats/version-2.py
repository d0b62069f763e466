"""Prints what version-2.zip and diagnoses-2.zip must give, from their JSON and the formulas of docs/formats.md.

It shares no code with the library. It takes exact and missing cells, and at most one cell below a limit.
Usage: python3 version-2.py
"""
import json
import zipfile
from math import comb, erfc, exp, log, pi, sqrt
from pathlib import Path

BELOW = "below"


def read(name):
    with zipfile.ZipFile(Path(__file__).with_name(name)) as archive:
        return json.loads(archive.read(next(entry for entry in archive.namelist() if entry.endswith("Model.json"))))


def h(marker, value):
    scale, theta = marker["scale"], marker["coefficients"]
    order = len(theta) - 1

    def g(y):
        return log(y + scale["shift"]) if scale["power"] == 0 else (y + scale["shift"]) ** scale["power"]

    t = (g(value) - g(scale["lower"])) / (g(scale["upper"]) - g(scale["lower"]))
    if not 0 <= t <= 1:
        # Only the ends of holds lie outside the range here, and no patient below comes near those.
        return float("inf") if t > 1 else float("-inf")
    return sum(theta[m] * comb(order, m) * t**m * (1 - t) ** (order - m) for m in range(order + 1))


def transformed(marker, cell, shift):
    """The held h(y) less the shift, and whether it is exact."""
    hold = marker["hold"]
    if cell == BELOW:
        limit = h(marker, marker["bins"][0][1]) - shift
        if limit > h(marker, hold["openBelow"]):
            return limit, False
        return max(limit, h(marker, hold["lowest"])), True
    return min(max(h(marker, cell) - shift, h(marker, hold["lowest"])), h(marker, hold["highest"])), True


def log_density(cells, locations, spreads, triangle, tails):
    """Without the slopes of h, which every class shares. Each marker is conditioned on those before it."""
    order = sorted((j for j, cell in enumerate(cells) if cell), key=lambda j: not cells[j][1])
    total = 0
    for width, share in zip(tails["widths"], tails["shares"]):
        mean = {j: 0 for j in order}
        variance = {(i, j): width**2 * (1 if i == j else triangle[comb(max(i, j), 2) + min(i, j)]) for i in order for j in order}
        part = share
        for j in order:
            value, is_exact = cells[j]
            residual, own = (value - locations[j]) / spreads[j] - mean[j], variance[j, j]
            if is_exact:
                part *= exp(-residual**2 / (2 * own)) / sqrt(2 * pi * own) / spreads[j]
            else:
                part *= erfc(-residual / sqrt(2 * own)) / 2
            mean = {i: mean[i] + variance[i, j] / own * residual for i in order}
            variance = {(i, k): variance[i, k] - variance[i, j] * variance[j, k] / own for i, k in variance}
        total += part
    return log(total)


def two_classes(model, values, age):
    markers, adjustment = model["markers"], model["adjustment"]
    mean, deviation = adjustment["covariates"][0]["overall"]
    x = (age - mean) / deviation
    cells = [value and transformed(marker, value, marker["effects"][0] * x) for marker, value in zip(markers, values)]
    locations, spreads = ([marker[key] for marker in markers] for key in ("location", "spreadRatio"))
    score = log_density(cells, locations, spreads, model["caseCorrelations"], model["tails"])
    score -= log_density(cells, [0] * 3, [1] * 3, model["controlCorrelations"], model["tails"])
    pretest, prevalence = adjustment["pretest"][0], model["settings"]["prevalence"]
    log_odds = model["calibrationSlope"] * score + model["calibrationOffset"] + log(prevalence / (1 - prevalence))
    log_odds += pretest["slopes"][0] * x + pretest["constants"][0]
    return score, 1 / (1 + exp(-log_odds))


def diagnoses(model, values):
    shared = model["shared"]
    cells = [value and transformed(marker, value, 0) for marker, value in zip(shared["markers"], values)]
    odds = []
    for each in model["classes"]:
        triangle = each["correlations"] or shared["controlCorrelations"]
        density = log_density(cells, each["locations"], each["spreads"], triangle, shared["tails"])
        odds.append(each["prevalence"] * exp(model["calibrationSlope"] * density + each["offset"]))
    return [of / sum(odds) for of in odds]


for values, age in [([9, 12, 61], 70), ([BELOW, 25, None], 40), ([2, 1, 95], 55), ([None, None, 44], 62)]:
    print(values, age, *(f"{figure:.5f}" for figure in [*two_classes(read("version-2.zip"), values, age),
                                                        *diagnoses(read("diagnoses-2.zip"), values)]))
