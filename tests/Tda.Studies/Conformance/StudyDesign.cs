namespace Tda.Studies.Conformance;

internal enum Correlation { Independent, Correlated, Collinear }

internal enum Signal { Noise, Moderate, Strong }

internal enum Marginal { LogNormal, HeavyTailed, Graded, Binary, ZeroInflated, TwoSided, Nominal }

internal enum Incompleteness { Complete, MissingAtRandom, Censored, Diluted }

internal enum Structure { Plain, Classes, Covariates, RepeatedSamples, Sites }

internal enum CutoffKind { None, Specificity, Sensitivity, GreyZone, Risk, Score }

internal enum Analysis { Fit, Prevalence, PanelLimit, TwoSteps }

/// <summary>One level of each dimension of the conformance suite, drawn from a seed.</summary>
internal sealed class StudyDesign
{
    public StudyDesign(int seed)
    {
        Seed = seed;
        var random = new Random(Core.Numerics.RandomStreams.Seed(seed, 0));
        T Draw<T>(params T[] levels) => levels[random.Next(levels.Length)];
        T DrawEnum<T>() where T : struct, Enum => Draw(Enum.GetValues<T>());

        // Expensive levels are listed less often.
        (CaseCount, ControlCount) = random.Next(25) == 0
            ? Draw((100, 4900), (2500, 2500))
            : Draw((15, 15), (20, 20), (20, 20), (30, 30), (50, 50), (50, 50), (100, 100), (150, 250), (20, 980));
        MarkerCount = CaseCount + ControlCount <= 200 && random.Next(12) == 0 ? 150 : Draw(1, 2, 4, 4, 4, 8, 8, 30);
        Correlation = DrawEnum<Correlation>();
        Signal = Draw(Signal.Noise, Signal.Moderate, Signal.Moderate, Signal.Moderate, Signal.Moderate, Signal.Strong, Signal.Strong);
        Marginal = DrawEnum<Marginal>();
        Incompleteness = DrawEnum<Incompleteness>();
        Structure = DrawEnum<Structure>();
        ClassCount = Structure == Structure.Classes ? Draw(3, 4, 5) : 2;
        SiteCount = Structure == Structure.Sites ? Draw(2, 3, 5, 10) : 1;
        SamplesPerPatient = Structure == Structure.RepeatedSamples ? (CaseCount >= 100 ? Draw(3, 10) : 3) : 1;
        Cutoff = Draw([.. Enum.GetValues<CutoffKind>(), CutoffKind.Specificity, CutoffKind.Sensitivity]);
        Analysis = Draw(Analysis.Fit, Analysis.Fit, Analysis.Fit, Analysis.Prevalence, Analysis.PanelLimit, Analysis.TwoSteps);
        Analysis = UsesReport && MarkerCount == 1 ? Analysis.Fit : Analysis;
        Specificity = Draw(0.8, 0.9, 0.9, 0.95);
        Sensitivity = Draw(0.8, 0.9, 0.95);
    }

    public int Seed { get; }

    /// <summary>Rows of the last class.</summary>
    public int CaseCount { get; }

    /// <summary>Rows of each other class.</summary>
    public int ControlCount { get; }

    public int MarkerCount { get; }

    public int ClassCount { get; }

    public int SiteCount { get; }

    public int SamplesPerPatient { get; }

    public Signal Signal { get; }

    public Correlation Correlation { get; }

    public Marginal Marginal { get; }

    public Incompleteness Incompleteness { get; }

    public Structure Structure { get; }

    public CutoffKind Cutoff { get; }

    public Analysis Analysis { get; }

    public double Specificity { get; }

    public double Sensitivity { get; }

    public bool UsesReport => Analysis is Analysis.PanelLimit or Analysis.TwoSteps;

    /// <summary>Rows by class. The controls of a large study are divided among its control classes.</summary>
    public int[] RowCounts => [.. Enumerable.Repeat(Math.Max(15, ControlCount / (ClassCount - 1)), ClassCount - 1), CaseCount];

    /// <summary>Patients in the smaller of the cases and the controls.</summary>
    public int MinPatientCount => Math.Min(CaseCount, ControlCount) / SamplesPerPatient;

    /// <summary>The stated mix of the classes, or null. Later control classes are much rarer than in the study.</summary>
    public double[] StatedPrevalences
    {
        get
        {
            if (Analysis != Analysis.Prevalence && Cutoff != CutoffKind.Risk)
            {
                return null;
            }

            const double Prevalence = 0.1, MinorControlPrevalence = 0.05;
            var minorControls = Enumerable.Repeat(MinorControlPrevalence, ClassCount - 2).ToArray();
            return [Math.Round(1 - Prevalence - minorControls.Sum(), 6), .. minorControls, Prevalence];
        }
    }

    /// <summary>Every invariant is evaluated within each of these.</summary>
    public string[] Levels =>
    [
        $"size {CaseCount} + {ControlCount}", $"markers {MarkerCount}", $"correlation {Correlation}", $"signal {Signal}",
        $"marginal {Marginal}", $"cells {Incompleteness}", $"structure {Structure}", $"cut-off {Cutoff}", $"analysis {Analysis}",
    ];
}
