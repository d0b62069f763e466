using System.Text.Json.Nodes;

namespace Tda.Reporting.Sections;

/// <summary>The appendix from which a reader can compute a score again. It is printed from the saved model's JSON.</summary>
internal sealed class FormulaSection(Findings study, Page page)
{
    /// <summary>A larger panel's tables are for a program to read.</summary>
    private const int MaxPrintedMarkerCount = 8;

    private const int MarkersAcross = 4, KnotCount = 8;

    private readonly JsonNode _model = JsonNode.Parse(study.PanelModel.SelectMarkers(study.Panel.Select(marker => marker.Name)).ToJson())!;

    private JsonNode[] Markers => field ??= GetItems(_model["markers"]);

    private JsonNode[] Components => field ??= GetItems(_model["clusters"]);

    private JsonNode[] Covariates => GetItems(_model["adjustment"]?["covariates"]);

    /// <summary>Of the residual correction.</summary>
    private JsonNode[] Inputs => field ??= GetItems(_model["residual"]?["markers"]);

    private int CentreCount => _model["residual"]!["centres"]!.AsArray().Count / Inputs.Length;

    public void Write() => page.Section("formula", "Computing a score", () =>
    {
        bool isPrinted = Markers.Length <= MaxPrintedMarkerCount;
        WriteSteps();
        page.Paragraph(isPrinted ? null : $"The parameters of {Count(Markers.Length)} markers are too many to print. They are in the saved tables and the saved model.");
        page.Add(CrossTables.Of("parameters", "The markers' parameters.", "Parameter", ListMarkerParameters(), isPrinted ? MarkersAcross : Markers.Length), isPrinted);
        page.Add(CrossTables.Of("parameters-components", "The components' parameters.", "Parameter", ListComponentParameters(), int.MaxValue), isPrinted);
        bool hasFewInputs = Inputs.Length <= MaxPrintedMarkerCount;
        page.Paragraph(isPrinted && !hasFewInputs ? "The residual correction has too many parameters to print. They are in the saved tables and the saved model." : null);
        page.Add(CrossTables.Of("parameters-residual", "The residual correction. It is 0 in a component that is not listed.", "Parameter", ListResidualParameters(), MarkersAcross), isPrinted && hasFewInputs);
        page.Add(CrossTables.Of("parameters-centres", "The coefficient of each centre.", "Parameter", ListJointCoefficients(), MarkersAcross), isPrinted && hasFewInputs);
        double[] values = [.. study.PanelModel.Markers.Select(marker => MarkerView.Rounded(Distribution.Of(study.Sample, marker, isCase: true).Nearest(0.5), 2).Value)];
        TdaPrediction result = study.PanelModel.Predict(Array.ConvertAll(values, Observation.Exact));
        page.Paragraph(isPrinted
            ? $"An invented patient with {List(study.PanelModel.Markers.Zip(values, (marker, value) => $"{marker} = {study.PanelModel.Settings.GetMarkerOptions(marker).FormatValue(value)}"))} has the score {Fixed(result.Score, 4)}. "
                + $"With P = {Value(study.PanelModel.Prevalence, 4)}, the probability is {Fixed(result.Probability, 4)}."
            : null);
    });

    private static JsonNode[] GetItems(JsonNode? array) => [.. array?.AsArray().Select(item => item!) ?? []];

    private static string FormatNumber(double value) => Value(value, digits: 7);

    private static string Format(JsonNode? node) => node is JsonArray items ? string.Join("; ", items.Select(Format)) : node is null ? None : FormatNumber((double)node);

    private static string FormatSlice(JsonNode? array, int start, int count) => string.Join("; ", array?.AsArray().Skip(start).Take(count).Select(Format) ?? []);

    private static string FormatInterval(JsonNode bin) => bin[0] is null ? $"up to {Format(bin[1])}" : bin[1] is null ? $"from {Format(bin[0])}" : $"{Format(bin[0])} to {Format(bin[1])}";

    private static IEnumerable<(string, string, string)> DropEmptyRows(IEnumerable<(string Row, string Column, string Text)> cells) =>
        cells.GroupBy(cell => cell.Row).Where(row => row.Any(cell => cell.Text is not (None or ""))).SelectMany(row => row);

    private string GetName(JsonNode component, int index) =>
        Class((int)component["class"]! == 1) + (Components.Length == 2 ? "" : $" {(string?)component["name"] ?? Count(index + 1)}");

    private void WriteSteps()
    {
        TdaLink link = study.PanelModel.Settings.Link;
        page.Paragraph(
            "Logarithms are natural. A missing marker is left out of every step, with its correlations.",
            Covariates.Length == 0 ? "Clamp each value y to its bounds, if it has any." : null,
            "With g(y) = (y + c)ᵖ, or log(y + c) at p = 0:");
        page.Formula("t = (g(y) − g(L)) / (g(U) − g(L)),  h = Σ θₘ C(M, m) tᵐ (1 − t)ᴹ⁻ᵐ over m = 0 to M.");
        page.Paragraph(
            "Beyond an end E of the range, a power other than 0 or 1 has g(y) = g(E) (1 + p log((y + c) / (E + c))).",
            "Clamp t to [−0.25, 1.25], and take −0.25 where a logarithm is undefined.",
            "Outside [0, 1], h is linear, with the slope at that end clamped to 0.1 to 2 times the range of θ.",
            Covariates.Length == 0 ? null : "Subtract Σ βx from h, with x = 0 for an unknown covariate. Clamp that difference to h of each bound, if there are any.",
            "In each component,");
        page.Formula(link == TdaLink.Probit ? "z = (h − δ) / s," : $"z = Φ⁻¹(F((h − δ) / s)),  F(u) = {(link == TdaLink.Logit ? "1 / (1 + exp(−u))" : "1 − exp(−exp(u))")},");
        page.Formula(_model["tails"] is null ? "f = φ(z; R) Π dz/dt," : "f = Σ a φ(z; w²R) Π dz/dt,  summed over the tail weights a and widths w,");
        if (_model["evidenceFractions"] is null)
        {
            page.Formula("e = exp(λ log f + b),");
        }
        else
        {
            page.Formula("V = Σ v over the measured markers,  I = 1 / λ − 1,  J = I V / (1 + max(I, 0) (1 − V) / 10),");
            page.Formula("T = (log f + Σ κ) / (1 + J) + V (b + r),");
            page.Formula("e = (exp T / Σ exp T + ε) / (1 + C ε),  summed over all C components,");
        }

        page.Formula("score = log Σ π e over the cases' components, less the same over the controls',");
        page.Formula("probability = logistic(score + logit P).");
        page.Paragraph(
            "φ is the multivariate normal density, R the correlation matrix and P the prevalence.",
            Components.Any(component => component["pretest"] is not null)
                ? "With covariates, multiply each π by exp(Σ γx + the constant γ of each known covariate). A class's sum of these multiplies its prevalence, and divides its π."
                : null,
            study.PanelModel.Settings.PretestColumn is { } column ? $"Where a patient has a value of {column}, that is P." : null,
            "A censored result, or a value in one of the intervals, is an interval of z: integrate f over it, without that marker's dz/dt.",
            Markers.Any(marker => marker["levels"]!.AsArray().Count > 0)
                ? "A level is the interval between the midpoints to its neighbours. Without L and U, θ gives h at those midpoints."
                : null,
            Markers.Any(marker => marker["points"] is not null)
                ? "But an interval or level with a point is a point mass: it is not clamped, h is that point, dz/dt = 1 / s, and κ is in the table. "
                    + "Any other exact value of such a marker has κ = κ₀ + κ₁ h. Otherwise κ = 0."
                : "κ = 0.",
            _model["residual"] is null ? "r = 0." : null,
            Markers.Any(marker => marker["hold"] is not null) ? "But “<b” or “>b” counts as the value b where the table says so." : null);
        if (_model["residual"] is not null)
        {
            page.Paragraph(
                "The residual correction r has the inputs x = (h − m) / σ.",
                "An exact input has S = 0. For any other, x and S are its mean and variance given the exact inputs, in a standard normal",
                "distribution with the correlations Q, and truncated to its own interval. With G(c, q) = √(q / (q + S)) exp(−(x − c)² / (2q + 2S)),");
            page.Formula("r = Σ α G(c₀ + k d, q) + Σ β Π G(c, ℓ² / ω).");
            page.Paragraph(
                "The first sum is over the inputs, with q = d² at k = 0 to 5 and then q = d² / 9 at k = −0.5 and 5.5.",
                "The second is over the centres c and the lengths ℓ, and its product is over the inputs.");
        }
    }

    private IEnumerable<(string, string, string)> ListResidualParameters() => DropEmptyRows(Inputs.SelectMany((marker, j) =>
    {
        JsonNode basis = _model["residual"]!;
        (string Name, string Text)[] parameters =
        [
            ("m", Format(basis["means"]![j])),
            ("σ", Format(basis["scales"]![j])),
            ("ω", Format(basis["weights"]![j])),
            ("c₀", Format(basis["firstKnots"]![j])),
            ("d", Format(basis["spacings"]![j])),
            ("Q", FormatSlice(basis["correlation"], j * Inputs.Length, Inputs.Length)),
            ("c of each centre", FormatSlice(basis["centres"], j * CentreCount, CentreCount)),
            .. Components.Select((component, c) => ($"α in {GetName(component, c)}", FormatSlice(component["residual"], j * KnotCount, KnotCount))),
        ];
        string name = (int)marker < 0 ? $"Unmeasured input {Count(j + 1)}" : (string)Markers[(int)marker]["name"]!;
        return parameters.Select(each => (each.Name, name, each.Text));
    }));

    private IEnumerable<(string, string, string)> ListJointCoefficients() =>
        from c in Enumerable.Range(0, Components.Length)
        where Components[c]["residual"] is not null
        from length in GetItems(_model["residual"]!["lengths"]).Select((value, index) => (Value: value, Start: (Inputs.Length * KnotCount) + (index * CentreCount)))
        select ($"β at ℓ = {Format(length.Value)}", GetName(Components[c], c), FormatSlice(Components[c]["residual"], length.Start, CentreCount));

    /// <summary>The definition of each column x of the design matrix.</summary>
    private IEnumerable<string> ListDesignColumns() => Covariates.SelectMany(covariate =>
    {
        (string name, JsonNode[] overall, JsonNode? curve) = ((string)covariate["name"]!, GetItems(covariate["overall"]), covariate["curve"]);
        (double min, double max) = ((double)covariate["minimum"]!, (double)covariate["maximum"]!);
        double? shift = (double?)curve?["logShift"];
        string line = $"({(shift is null ? name : $"log({name} + {FormatNumber(shift.Value)})")} − {Format(curve?["centre"] ?? overall[0])}) / {Format(curve?["spread"] ?? overall.Last())}";
        string bounds = $"{FormatNumber(Math.Max(min - ((max - min) / 4), (min - shift) / 2 ?? double.MinValue))} to {FormatNumber(max + ((max - min) / 4))}";
        return GetItems(covariate["levels"]) is [_, ..] levels ? levels.Zip(overall, (level, mean) => $"[{name} is {level}] − {Format(mean)}").Skip(1)
            : max == min ? []
            : GetItems(curve?["bend"]) is [var b0, var b1, var b2]
                ? [$"{line}, clamped to {bounds}", $"{Format(b0)} + {Format(b1)} u + {Format(b2)} u², u = {line}, clamped to {FormatNumber(min)} to {FormatNumber(max)}"]
            : [$"{line}, clamped to {bounds}"];
    });

    private IEnumerable<(string, string, string)> ListMarkerParameters() => DropEmptyRows(Markers.SelectMany((marker, j) =>
    {
        (string Name, string Text)[] parameters =
        [
            ("Lower bound", Format(marker["hold"]?["lowest"])),
            ("Upper bound", Format(marker["hold"]?["highest"])),
            ("“<b” is b up to", Format(marker["hold"]?["openBelow"])),
            ("“>b” is b from", Format(marker["hold"]?["openAbove"])),
            ("Intervals", string.Join("; ", GetItems(marker["bins"]).Select(FormatInterval))),
            ("Levels", Format(marker["levels"])),
            ("Categories", string.Join("; ", study.PanelModel.Settings.GetMarkerOptions((string)marker["name"]!).Categories?.Select((name, k) => $"{Count(k)} is {name}") ?? [])),
            ("Points", Format(marker["points"])),
            ("v", Format(_model["evidenceFractions"]?[j])),
            ("L", Format(marker["scale"]?["lower"])),
            ("U", Format(marker["scale"]?["upper"])),
            ("c", Format(marker["scale"]?["shift"])),
            ("p", Format(marker["scale"]?["power"])),
            ("θ", Format(marker["coefficients"])),
            .. ListDesignColumns().Select((column, k) => ($"β of x = {column}", Format(marker["effects"]?[k]))),
            .. Components.SelectMany((component, c) => new[]
            {
                ($"θ in {GetName(component, c)}", Format(component["coefficients"]?[j])),
                ($"δ in {GetName(component, c)}", FormatNumber(Math.Round((double)component["locations"]![j]!, 12))),
                ($"s in {GetName(component, c)}", Format(component["spreads"]![j])),
                ($"κ in {GetName(component, c)}", Format(component["masses"]?[j]?["corrections"])),
                ($"κ₀ in {GetName(component, c)}", Format(component["masses"]?[j]?["intercept"])),
                ($"κ₁ in {GetName(component, c)}", Format(component["masses"]?[j]?["slope"])),
            }),
        ];
        return parameters.Select(each => (each.Name, study.Options.WithUnit((string)marker["name"]!), each.Text));
    }));

    private IEnumerable<(string, string, string)> ListComponentParameters() => DropEmptyRows(Components.SelectMany((component, c) =>
    {
        string[] names = Array.ConvertAll(Markers, marker => (string)marker["name"]!);
        (string Name, JsonNode? Value)[] parameters =
        [
            ("π", component["share"]),
            ("λ", _model["slope"]),
            ("b", component["offset"]),
            ("ε", component["contamination"]),
            ("Tail weights a", _model["tails"]?["shares"]),
            ("Tail widths w", _model["tails"]?["widths"]),
            .. ListDesignColumns().Select((column, k) => ($"γ of x = {column}", component["pretest"]?["slopes"]![k])),
            .. Covariates.Select((covariate, k) => ($"γ of {covariate["name"]} known", component["pretest"]?["constants"]![k])),
            .. names.SelectMany((name, j) => names.Take(j), (name, other) => $"R of {other} and {name}").Zip(GetItems(component["correlations"] ?? Components[0]["correlations"])),
        ];
        return parameters.Select(each => (each.Name, GetName(component, c), Format(each.Value)));
    }));
}
