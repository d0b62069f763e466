using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>
/// What the covariates alone say of a class against the controls: log f(x | class) − log f(x | controls).
/// Each covariate that is known adds its constant and its columns times their slopes, and an unknown one adds nothing.
/// </summary>
internal sealed record PretestTerms(double[] Constants, double[] Slopes);

/// <summary>What a model takes of a patient besides the markers.</summary>
/// <param name="Covariates">Those that shift the markers.</param>
/// <param name="PretestColumn">The input that holds each patient's pre-test probability, or null.</param>
internal sealed record Adjustment(CovariateCoding[] Covariates, string? PretestColumn)
{
    // Each column is a parameter of every marker.
    public const int MostColumns = 60;

    public static Adjustment None { get; } = new([], null);

    /// <summary>The number of columns of the design.</summary>
    public int Width => Covariates.Sum(covariate => covariate.Width);

    /// <summary>The covariates' names, and then the <see cref="PretestColumn"/>.</summary>
    public string[] Inputs => [.. Covariates.Select(covariate => covariate.Name).Append(PretestColumn).OfType<string>()];

    /// <summary>Each covariate with its columns' place in the design, and its own among the inputs.</summary>
    public IEnumerable<(CovariateCoding Coding, int Start, int Input)> Blocks =>
        Covariates.Select((coding, c) => (coding, Covariates.Take(c).Sum(earlier => earlier.Width), c));

    /// <summary>The names that settings ask for.</summary>
    public static string[] NamesIn(IReadOnlyList<Covariate> carried, TdaSettings settings) =>
        [.. settings.Covariates ?? carried.Select(covariate => covariate.Name).Where(name => name != settings.PretestColumn)];

    /// <summary>Null if the settings ask for none.</summary>
    public static Adjustment? Of(Dataset sample, TdaSettings settings)
    {
        var names = NamesIn(sample.Covariates, settings);
        if (names.Append(settings.PretestColumn).FirstOrDefault(name => sample.Markers.Contains(name)) is { } both)
        {
            throw new TdaDataException($"'{both}' is both a marker and a covariate. Make it one or the other.");
        }

        var codings = Array.ConvertAll(names, name => CovariateCoding.Of(Find(sample, name), sample));
        var adjustment = new Adjustment(
            !settings.IsAdaptive ? codings : Array.ConvertAll(codings, coding =>
                coding with { Curve = CovariateCurve.Choose(coding, Find(sample, coding.Name).Values, sample) }),
            settings.PretestColumn);
        if (adjustment.Width > MostColumns)
        {
            throw new TdaDataException(Invariant(
                $"The covariates take {adjustment.Width} parameters for each marker, and may take {MostColumns}. Leave some out, or merge categories."));
        }

        return adjustment.Inputs.Length > 0 ? adjustment : null;
    }

    public static Covariate Find(Dataset sample, string name) =>
        sample.Covariates.FirstOrDefault(covariate => covariate.Name == name) ?? throw new TdaDataException(
            $"The model takes the covariate '{name}', and the sample has "
            + (sample.Covariates.Count == 0 ? "none" : MarkerNames.List([.. sample.Covariates.Select(covariate => covariate.Name)]))
            + ". Add it with WithCovariate, with NaN or null where it is unknown.");

    /// <summary>A number has its own missing codes, and those of the markers that lie outside its range.</summary>
    public Adjustment WithCodes(IReadOnlyList<TdaMarkerOptions> columns) => this with
    {
        Covariates = Array.ConvertAll(Covariates, coding => !coding.IsNumeric ? coding : coding with
        {
            Codes = new(MissingCodes.Of(columns).Numbers.Where(code => code < coding.Minimum || code > coding.Maximum)
                .Concat(MissingCodes.Of(columns.Where(column => column.Name == coding.Name)).Numbers)
                .Select(code => (double)code)),
        }),
    };

    /// <summary>For other classes, each made of the present ones in these shares.</summary>
    public Adjustment Regrouped(double[][] shares) => this with
    {
        Covariates = Array.ConvertAll(Covariates, coding => coding with { ByClass = Array.ConvertAll(shares, coding.Mixed) }),
    };

    /// <summary>Whether the input at this index takes categories.</summary>
    public bool IsCategorical(int input) => input < Covariates.Length && !Covariates[input].IsNumeric;

    public TdaDataException WrongKind(int input) => new(IsCategorical(input)
        ? $"Covariate '{Inputs[input]}' was fitted as categories, and is given as numbers. Give it as text: {MarkerNames.List(Covariates[input].Levels)}."
        : $"The model takes '{Inputs[input]}' as a number, and it is given as text. Give it as a number.");

    /// <summary>The columns of all rows, as a score reads them.</summary>
    public double[][] DesignOf(Dataset sample) => DesignOf(sample, [.. Enumerable.Range(0, sample.RowCount)], imputesByClass: false);

    /// <summary>
    /// The columns of some rows.
    /// Imputed by class, an unknown value takes its class's mean, so that it biases no effect.
    /// </summary>
    public double[][] DesignOf(Dataset sample, int[] rows, bool imputesByClass)
    {
        var patient = new PatientCovariates(this, sample);
        var blocks = Blocks.ToArray();
        double[][] design = [.. Enumerable.Range(0, Width).Select(_ => new double[rows.Length])];
        for (var i = 0; i < rows.Length; i++)
        {
            patient.Load(rows[i]);
            foreach (var (coding, start, c) in blocks)
            {
                for (var k = 0; k < coding.Width; k++)
                {
                    design[start + k][i] = patient.IsKnown(c) || !imputesByClass
                        ? patient.Design[start + k]
                        : coding.MeanIn(sample.Labels[rows[i]], k);
                }
            }
        }

        return design;
    }
}
