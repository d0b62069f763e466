using Tda.MLNet;

namespace Tda.TestSupport;

/// <summary>
/// Every kind of model, each with a simulated study to fit it to.
/// The pins of release 1 rest on these, so add kinds and change none.
/// </summary>
internal static class ModelKinds
{
    private static readonly KnownTruth Truth = new([0.4, 0.8, 1.1], [1.0, 1.5, 1.2], 0.5);

    private static readonly string[] Variants =
    [
        "logit", "cloglog", "limits", "censored", "missing", "levels", "pile", "ignored", "weights",
    ];

    public static string[] All { get; } =
    [
        .. NamedModels.All,
        "auto",
        .. Variants.Select(variant => "lstda " + variant),
        .. Variants.Select(variant => "auto " + variant),
        "stda-d censored",
        "stda levels",
        "auto wild",
        "auto wild-limits",
    ];

    public static TdaModel Fit(string kind) => TdaFitter.Fit(Study(kind), Settings(kind));

    public static TdaSettings Settings(string kind)
    {
        var settings = NamedModels.Settings(kind.Split(' ')[0]) with { Order = 4 };
        return Variant(kind) switch
        {
            "logit" => settings with { Link = TdaLink.Logit },
            "cloglog" => settings with { Link = TdaLink.CLogLog },
            "limits" or "wild-limits" => settings with
            {
                Markers = [new("A") { LowerLimit = 0.5 }, new("C") { LowerLimit = 0.4, UpperLimit = 9 }],
            },
            "levels" => settings with
            {
                Markers = [new("A") { Kind = TdaMarkerKind.Ordinal }, new("B") { Kind = TdaMarkerKind.Ordinal }],
            },
            "pile" => settings with { Markers = [new("B") { Kind = TdaMarkerKind.Tied }] },
            _ => settings,
        };
    }

    public static TdaSample Study(string kind, int rows = 160, int seed = 1)
    {
        var sample = Truth.Draw(rows, seed);
        return Variant(kind) switch
        {
            "censored" => Truth.Censor(sample, 0.3),
            "missing" => sample.WithMissing(0.2, seed),
            "levels" => sample.WithMarker(0, (_, value) => value > 1.2 ? 1 : 0)
                .WithMarker(1, (_, value) => Math.Clamp(Math.Round(Math.Log(value)), -1, 3)),
            "pile" => sample.WithMarker(1, (_, value) => value < 0.7 ? 0 : value),
            "ignored" => sample.WithMarker(1, (_, _) => 5),
            "wild" or "wild-limits" =>
                sample.WithCells((row, _, cell) => Observation.Exact(Math.Pow(cell.Value, row % 3 == 0 ? 1.6 : 0.6))),
            "weights" => sample.WithWeights(row => 1 + (row % 3)),
            _ => sample,
        };
    }

    /// <summary>
    /// New patients of the same study, and then awkward ones: far out, censored, in an interval, and with markers missing.
    /// </summary>
    public static Observation[][] Patients(string kind)
    {
        var study = Study(kind, rows: 10, seed: 2);
        var missing = Observation.Missing;
        return
        [
            .. Enumerable.Range(0, study.RowCount).Select(study.Row),
            [Observation.Exact(1e6), Observation.Exact(1e-6), Observation.Exact(2)],
            [Observation.Exact(0), Observation.Exact(-3), Observation.Exact(1e300)],
            [Observation.Below(0.3), Observation.Exact(2), Observation.Exact(1)],
            [Observation.Below(1e-9), Observation.Above(1e9), Observation.Exact(1)],
            [Observation.Exact(1), Observation.Below(0.8), Observation.Above(4)],
            [Observation.Between(0.5, 2), Observation.Below(0.8), Observation.Above(4)],
            [Observation.Between(1e7, 1e8), Observation.Between(1, 1 + 1e-13), missing],
            [missing, Observation.Exact(3), missing],
            [missing, missing, missing],
        ];
    }

    private static string Variant(string kind) => kind.Split(' ').ElementAtOrDefault(1);
}
