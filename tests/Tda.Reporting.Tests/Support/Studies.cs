using MathNet.Numerics.Distributions;
using Tda.MLNet.Comparison;

namespace Tda.Reporting.Tests.Support;

/// <summary>Simulated studies, and reports of them that several tests read.</summary>
internal static class Studies
{
    public const string Hostile = "<script>alert(1)</script><img src=x onerror=alert(2)>\"'&amp;]]><!--";

    public static readonly string[] OddNames =
        ["<b>x</b>&", "a_{1}^{2}", "{0}\u0001\ud800\u202E", "腫瘍マーカー" + new string('W', 150)];

    private static readonly Lazy<TdaReport> LazyFour = new(() => TdaReport.Create(FourMarkers, FourOptions));
    private static readonly Lazy<TdaReport> LazyOne = new(() => TdaReport.Create(LogNormal(2000, [2], ["AFP"]), Quick));
    private static readonly Lazy<TdaReport> LazyThirty = new(() =>
        TdaReport.Create(
            LogNormal(200, [.. Enumerable.Range(0, 30).Select(j => 1.0 / (1 + (j / 3)))]),
            Quick with { Settings = new(), Resampling = Resampling.KFold(3, 1) }));
    private static readonly Lazy<TdaReport> LazyOdd = new(() => TdaReport.Create(OddMarkers, OddOptions));
    private static readonly Lazy<TdaReport> LazyValidated = new(() => TdaReport.Create(FirstCohort, ValidatedOptions));
    private static readonly Lazy<TdaReport> LazyAlone = new(() => TdaReport.OfValidation(Validated.Validation));

    /// <summary>Little resampling, of the simplest model.</summary>
    public static ReportOptions Quick { get; } = new()
    {
        Settings = new() { Margins = TdaMargins.Location, Correlation = TdaCorrelation.Shared },
        Panels = new() { Effort = 0.05 },
        Resampling = Resampling.KFold(5, 2),
        Replicates = 10,
        Rivals = [Contender.Named("lda")],
    };

    /// <summary>
    /// Every fifth case lacks PIV, OPN is censored at 0.5 in the first twelve controls or more, and Grade has four
    /// levels.
    /// </summary>
    public static TdaSample FourMarkers { get; } = LogNormal(240, [1.5, 1.5, 0, 0], ["AFP", "PIV", "OPN", "Grade"])
        .WithCells((row, marker, cell) => marker switch
    {
        1 when row % 10 == 1 => Observation.Missing,
        2 when cell.Value < 0.5 || (row < 24 && row % 2 == 0) => Observation.Below(0.5),
        3 => Observation.Exact(Math.Clamp(Math.Ceiling(Math.Log(cell.Value) + 2), 1, 4)),
        _ => cell,
    });

    private static ReportOptions FourOptions { get; } = Quick with
    {
        Settings = new() { Prevalence = 0.1 },
        Resampling = Resampling.KFold(5, 2),
        Seed = 731,
        Panels = new()
        {
            Effort = 0.05,
            Budgets =
            [
                new("price", new Dictionary<string, double> { ["AFP"] = 10, ["PIV"] = 20.5, ["OPN"] = 40, ["Grade"] = 80 }),
            ],
        },
        Covariates =
        [
            Covariate.Numeric("Age", Enumerable.Range(0, 240).Select(row => 40.0 + (row % 37))),
            Covariate.Numeric("Smoker", Enumerable.Range(0, 240).Select(row => row % 4 < 2 ? 0.0 : 1)),
        ],
    };

    public static TdaSample OddMarkers { get; } = LogNormal(120, [1.5, 1, 0.5, 1], OddNames);

    public static ReportOptions OddOptions { get; } = Quick with
    {
        Title = Hostile + "</title>",
        Source = Hostile,
        Notes = [Hostile],
        Warnings = [Hostile],
        CaseName = Hostile,
        ControlName = Hostile,
        Command = Hostile,
        Flow = [new(Hostile, 3)],
        Units = new Dictionary<string, string> { [OddNames[2]] = "</td>" },
        References = [new(Hostile, [.. Enumerable.Range(0, 120).Select(row => OddMarkers[row, 2].Value)])],
        Subgroups = [new("<u>", [.. Enumerable.Range(0, 120).Select(row => row % 3 == 0 ? Hostile : "=1+1")])],
        Rivals = [new(Hostile, Quick.Settings)],
        Panels = new() { Budgets = [new(Hostile, OddNames.ToDictionary(name => name, _ => 5.0))] },
        Covariates =
        [
            Covariate.Numeric(Hostile, Enumerable.Range(0, 120).Select(row => row % 7.0)),
            Covariate.Categorical("<i>", Enumerable.Range(0, 120).Select(row => row % 4 < 2 ? Hostile : "</svg>")),
        ],
    };

    public static TdaSample FirstCohort { get; } = LogNormal(240, [1.5, 1.5, 0], ["AFP", "PIV", "OPN"], seed: 5);

    /// <summary>Its first ten patients have no results.</summary>
    public static TdaSample SecondCohort { get; } =
        LogNormal(200, [1.5, 1.5, 0], ["AFP", "PIV", "OPN"], seed: 6)
            .WithCells((row, _, cell) => row < 10 ? Observation.Missing : cell);

    public static ReportOptions ValidatedOptions { get; } = new()
    {
        Resampling = Resampling.KFold(5, 2),
        Rivals = [],
        Panels = new() { Required = ["AFP"] },
        Cutoffs = [new(CutoffRule.Specificity, 0.95), new(CutoffRule.Sensitivity, 0.9)],
        References = [FallingIndex(240)],
        Units = new Dictionary<string, string> { ["AFP"] = "ng/mL" },
        Flow = [new("no diagnosis", 7)],
        Notes = ["The file is not UTF-8."],
        Warnings = ["First.", "Second.", "Third.", "Fourth."],
        Command = "tda report study.csv --label Diagnosis --validate-on Site=B",
        Checksums = new Dictionary<string, string> { ["/home/kim/study.csv"] = "abc123" },
        Validation = new("Site = B", SecondCohort)
        {
            References = [FallingIndex(200)],
            Subgroups =
            [
                new("Stage", [.. Enumerable.Range(0, 200).Select(row => (row % 4) switch { 1 => "I", 3 => "II", _ => null })]),
            ],
        },
    };

    public static TdaReport Validated => LazyValidated.Value;

    public static TdaReport ValidationAlone => LazyAlone.Value;

    public static TdaReport One => LazyOne.Value;

    public static TdaReport Four => LazyFour.Value;

    public static TdaReport Thirty => LazyThirty.Value;

    public static TdaReport Odd => LazyOdd.Value;

    public static TdaReport Named(string name) => name switch
    {
        "one" => One,
        "four" => Four,
        "thirty" => Thirty,
        "validated" => Validated,
        "validation alone" => ValidationAlone,
        _ => Odd,
    };

    /// <summary>Independent markers whose logarithms are standard normal, shifted in the cases. Odd rows are cases.</summary>
    public static TdaSample LogNormal(int rows, double[] shifts, string[] names = null, int seed = 1)
    {
        var (builder, random) =
            (new TdaSampleBuilder(names ?? [.. shifts.Select((_, j) => $"Marker number {j + 1}")]), new Random(seed));
        for (var row = 0; row < rows; row++)
        {
            builder.Add(row % 2 == 1, Array.ConvertAll(shifts, shift => Math.Exp(Normal.Sample(random, row % 2 * shift, 1))));
        }

        return builder.Build();
    }

    private static TdaReference FallingIndex(int rows)
    {
        var index = LogNormal(rows, [-0.6], seed: rows);
        return new("Index", [.. Enumerable.Range(0, rows).Select(row => index[row, 0].Value)]);
    }
}
