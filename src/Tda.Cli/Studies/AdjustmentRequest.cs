using Tda.Cli.Columns;

namespace Tda.Cli.Studies;

/// <summary>The columns that a model is to take besides its markers. Lists are as typed.</summary>
internal sealed record AdjustmentRequest
{
    // Whole numbers with this few values may well be codes, such as those of sites.
    private const int MostCodes = 6;

    public IReadOnlyList<string> Covariates { get; init; } = [];

    /// <summary>The column of pre-test probabilities.</summary>
    public string? Pretest { get; init; }

    public bool IsMatched { get; init; }

    public IReadOnlyList<string> Columns => [.. Covariates.Append(Pretest).OfType<string>()];

    /// <summary>The sample with <paramref name="columns"/>, which are these, as its covariates.</summary>
    public TdaSample AddTo(TdaSample sample, LabelledRows cohort, List<ColumnProfile> columns, DecimalMarks marks, INotices notices)
    {
        var table = cohort.Table;
        var categorical = table.Columns.RequireAll(cohort.Request.Categorical);

        foreach (var column in columns)
        {
            var isPretest = Pretest is not null && column.Column == table.Columns.Require(Pretest);

            // Limits alone, as in "<50" and ">=50", are bands.
            bool isBands = !isPretest && column.Values.Distinct == 0 && !column.IsEmpty;
            if (categorical.Contains(column.Column) || isBands || !(column.IsMostlyNumbers || column.IsEmpty || isPretest))
            {
                sample = sample.WithCovariate(column.Name, CovariateReader.Levels(table, column.Column, cohort.Rows));
                continue;
            }

            var reader = new MarkerReader(table, column, marks.Of(column));
            var numbers = cohort.Rows.ConvertAll(row => reader.Read(row).Value);
            var distinct = numbers.Where(double.IsFinite).Distinct().ToList();
            if (distinct.Count is > 2 and <= MostCodes && distinct.TrueForAll(double.IsInteger))
            {
                notices.Note(
                    $"Covariate '{column.Name}' is taken as a number. If its values name categories, add it to --categorical.");
            }

            sample = sample.WithCovariate(column.Name, numbers);
        }

        return sample;
    }
}
