using static System.FormattableString;

namespace Tda.Core.Data;

/// <summary>
/// How one covariate becomes columns of the design: a standardised number, or an indicator of each level but the first.
/// The columns are centred, so a patient whose value is unknown has zeros, and stands for the study's average.
/// </summary>
/// <param name="Name">The covariate's name.</param>
/// <param name="Levels">The categories that training showed, the reference first. Empty for a number.</param>
/// <param name="Minimum">A number's least training value.</param>
/// <param name="Maximum">Its greatest.</param>
/// <param name="Overall">In all training rows: a number's mean and standard deviation, or each level's share.</param>
/// <param name="ByClass">The same in each class.</param>
internal sealed record CovariateCoding(
    string Name, string[] Levels, double Minimum, double Maximum, double[] Overall, double[][] ByClass)
{
    /// <summary>Stands for a category that training never showed.</summary>
    public const double Unseen = -1;

    /// <summary>
    /// How many training ranges beyond the range a straight line is trusted. A number further out is held there.
    /// </summary>
    public const double Reach = 0.25;

    public MissingCodes Codes { get; init; } = MissingCodes.None;

    /// <summary>Null for a category, and for a number that acts as a straight line.</summary>
    public CovariateCurve? Curve { get; init; }

    public bool IsNumeric => Levels.Length == 0;

    /// <summary>The number of columns. It is 0 if training showed one value only.</summary>
    public int Width => IsNumeric ? (Curve?.Bend.Length > 0 ? 2 : Maximum > Minimum ? 1 : 0) : Levels.Length - 1;

    /// <summary>
    /// Whether it is a number with more than two values. With two, the variance is (mean − least)(greatest − mean).
    /// </summary>
    public bool IsGraded => IsNumeric && Unit * Unit < (1 - 1e-9) * (Overall[0] - Minimum) * (Maximum - Overall[0]);

    public double Lowest => Math.Max(Minimum - (Reach * (Maximum - Minimum)), (Minimum - Curve?.LogShift) / 2 ?? double.MinValue);

    public double Highest => Maximum + (Reach * (Maximum - Minimum));

    /// <summary>The change in a number that one unit of its column stands for.</summary>
    public double Unit => IsNumeric ? Overall[1] : 1;

    public static CovariateCoding Of(Covariate covariate, Dataset sample)
    {
        Func<int, double> weight = sample.Weight;
        var values = covariate.Values;
        int[] rows = [.. Enumerable.Range(0, values.Count).Where(row => weight(row) > 0 && !double.IsNaN(values[row]))];
        if (rows.Length == 0)
        {
            throw new TdaDataException($"Covariate '{covariate.Name}' has no values. Leave it out.");
        }

        var categories = covariate.Levels.Count == 0 ? [] : rows.GroupBy(row => (int)values[row]).ToList();
        int[] seen = [.. categories.Where(sample.CanName).Select(own => own.Key).Order()];
        if (categories.Count > Covariate.MostLevels)
        {
            throw Covariate.TooManyLevels(covariate.Name, categories.Count);
        }

        rows = categories.Count == 0 ? rows : Array.FindAll(rows, row => seen.Contains((int)values[row]));
        if (rows.Length == 0)
        {
            throw new TdaDataException(Invariant(
                $"Covariate '{covariate.Name}' has no category of {Dataset.MinCategorySize} patients. Merge some, or leave it out."));
        }

        var overall = Summary(rows);
        if (!overall.All(double.IsFinite))
        {
            throw new TdaDataException($"Covariate '{covariate.Name}' has values too large to work with. Change its unit.");
        }

        var byClass = Enumerable.Range(0, sample.ClassCount)
            .Select(d => Array.FindAll(rows, row => sample.Labels[row] == d))
            .Select(own => own.Length > 0 ? Summary(own) : overall);
        var minimum = seen.Length > 0 ? 0 : rows.Min(row => values[row]);
        var maximum = seen.Length > 0 || overall[1] == 0 ? minimum : rows.Max(row => values[row]);
        var isGraded = rows.Any(row => values[row] > minimum && values[row] < maximum);
        return new(
            covariate.Name, Array.ConvertAll(seen, level => covariate.Levels[level]),
            isGraded ? RoundValues.Down(minimum, maximum - minimum) : minimum,
            isGraded ? RoundValues.Up(maximum, maximum - minimum) : maximum,
            overall,
            [.. byClass]);

        double[] Summary(int[] among)
        {
            var total = among.Sum(weight);
            double Mean(Func<double, double> of) => among.Sum(row => weight(row) * of(values[row])) / total;
            if (seen.Length > 0)
            {
                return Array.ConvertAll(seen, level => Mean(value => value == level ? 1 : 0));
            }

            var mean = Mean(value => value);
            return [mean, Math.Sqrt(Mean(value => (value - mean) * (value - mean)))];
        }
    }

    /// <summary>The summary of a class that is made of the others in these shares.</summary>
    public double[] Mixed(double[] shares)
    {
        double Mean(Func<double[], double> of) => ByClass.Zip(shares, (summary, share) => share * of(summary)).Sum();
        double[] means = [.. Overall.Select((_, k) => Mean(summary => summary[k]))];
        return IsNumeric
            ? [means[0], Math.Sqrt(Mean(summary => Math.Pow(summary[1], 2) + Math.Pow(summary[0] - means[0], 2)))]
            : means;
    }

    /// <summary>A category's index, NaN if it is empty, or <see cref="Unseen"/>. Letter case counts only if it tells two levels apart.
    /// </summary>
    public double IndexOf(ReadOnlySpan<char> category)
    {
        var found = category.IsWhiteSpace() ? double.NaN : Unseen;
        for (var level = Levels.Length - 1; level >= 0; level--)
        {
            if (category.SequenceEqual(Levels[level]))
            {
                return level;
            }

            found = ClassNames.AreAlike(category, Levels[level]) ? level : found;
        }

        return found;
    }

    /// <summary>Whether a number, or an index from <see cref="IndexOf"/>, says anything.</summary>
    public bool IsKnown(double value) => IsNumeric ? !double.IsNaN(value) : value >= 0;

    /// <summary>Whether the value cannot be taken as it is.</summary>
    public bool IsDoubtful(double value) => !IsKnown(value) || (IsNumeric && (value < Lowest || value > Highest));

    /// <summary>Writes <see cref="Width"/> columns.</summary>
    public void Encode(double value, Span<double> columns)
    {
        for (var k = 0; k < Width; k++)
        {
            columns[k] = !IsKnown(value) ? 0
                : Curve is not null ? (k == 0
                    ? Curve.Line(Math.Clamp(value, Lowest, Highest))
                    : Curve.Square(Math.Clamp(value, Minimum, Maximum)))
                : IsNumeric ? (Math.Clamp(value, Lowest, Highest) - Overall[0]) / Unit
                : (value == k + 1 ? 1 : 0) - Overall[k + 1];
        }
    }

    /// <summary>The mean of one column in a class.</summary>
    public double MeanIn(int @class, int column) =>
        Curve is not null ? (column == 0 ? Curve.Line(ByClass[@class][0]) - Curve.Line(Overall[0]) : 0)
        : IsNumeric ? (ByClass[@class][0] - Overall[0]) / Unit : ByClass[@class][column + 1] - Overall[column + 1];

    /// <summary>What was done with a value that <see cref="IsDoubtful"/>.</summary>
    public string Doubt(double value) =>
        double.IsNaN(value) ? $"'{Name}' is missing, so the patient was taken as the study's average in it."
        : !IsNumeric ? $"'{Name}' is a category that the study lacked, or had too few of, so the patient was taken as its average."
        : Invariant($"'{Name}' is {value:G6}, far beyond the study's {Minimum:G6} to {Maximum:G6}, ")
            + Invariant($"and was taken as {Math.Clamp(value, Lowest, Highest):G6}. Check its unit.");
}
