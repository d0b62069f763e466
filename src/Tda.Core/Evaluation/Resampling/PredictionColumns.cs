namespace Tda.Core.Evaluation;

/// <summary>What a method predicts for some rows, with one element per row in each column that it has.</summary>
/// <param name="Scores">NaN for a row without a result. With several classes it only marks those rows.</param>
internal sealed record PredictionColumns(double[] Scores)
{
    /// <summary>Of two classes: the log odds of being a case.</summary>
    public double[]? LogOdds { get; init; }

    /// <summary>Of two classes: the decisions, with each score mapped to the scale of the deployed model.</summary>
    public TdaPrediction[]? Results { get; init; }

    /// <summary>Of several classes: each one's log density, up to a constant per row and a constant per class.</summary>
    public double[][]? LogDensities { get; init; }

    /// <summary>Of several classes: each one's probability.</summary>
    public double[][]? Probabilities { get; init; }

    public static PredictionColumns FromResults(TdaPrediction[] results) =>
        new(Array.ConvertAll(results, each => each.Score)) { LogOdds = Array.ConvertAll(results, each => each.LogOdds), Results = results };

    /// <summary>For a method that gives only probabilities. A probability of 0 is taken as 1e-15, as in ML.NET.</summary>
    public static PredictionColumns FromProbabilities(double[][] probabilities) => new(new double[probabilities.Length])
    {
        Probabilities = probabilities,
        LogDensities = Array.ConvertAll(probabilities, row => Array.ConvertAll(row, each => Math.Log(Math.Max(each, 1e-15)))),
    };

    /// <summary>A row in which the model can use no marker gets no result.</summary>
    public static PredictionColumns Predict(FittedModel model, Dataset data)
    {
        if (model is TdaModel binary)
        {
            return FromResults(binary.PredictMeasured(data));
        }

        (double[] LogDensities, double[] Probabilities)[] rows = model.MapRows(data, (scorer, cells, patient) =>
        {
            double[] logDensities = new double[model.State.Classes.Count];
            return (logDensities, scorer.Probabilities(cells, patient, logDensities).ToArray());
        });
        return new(Array.ConvertAll(MarkerCoverage.Compute(model, data).HasAny, isMeasured => isMeasured ? 0 : double.NaN))
        {
            LogDensities = Array.ConvertAll(rows, row => row.LogDensities),
            Probabilities = Array.ConvertAll(rows, row => row.Probabilities),
        };
    }

    /// <summary>Joins one part per split. A null part stands for a fit that failed.</summary>
    public static PredictionColumns Concatenate(Splits splits, IReadOnlyList<PredictionColumns?> parts)
    {
        T[]? Join<T>(Func<PredictionColumns, T[]?> getColumn, T filler) =>
            parts.Any(part => part is not null && getColumn(part) is not null)
                ? splits.Concatenate(split => parts[split] is { } part ? getColumn(part) : null, filler)
                : null;
        return new(splits.Concatenate(split => parts[split]?.Scores, double.NaN))
        {
            LogOdds = Join(part => part.LogOdds, double.NaN),
            Results = Join(part => part.Results, TdaPrediction.None),
            LogDensities = Join(part => part.LogDensities, []),
            Probabilities = Join(part => part.Probabilities, []),
        };
    }
}

/// <summary>Which rows have a result for some markers.</summary>
/// <param name="HasAny">By row: whether it has at least one of them, and so can be scored.</param>
/// <param name="HasAll">By row: whether it has them all.</param>
internal sealed record MarkerCoverage(bool[] HasAny, bool[] HasAll)
{
    /// <summary>Of the markers that the model uses.</summary>
    public static MarkerCoverage Compute(FittedModel model, Dataset data)
    {
        Dataset cells = data.SelectMarkers(model.Markers);
        return Compute(cells.RowCount, model.State.Classes.Used, (row, j) => model.Uses(j, cells[row, j]));
    }

    public static MarkerCoverage Compute(int rowCount, int[] markers, Func<int, int, bool> isMeasured)
    {
        var coverage = new MarkerCoverage(new bool[rowCount], new bool[rowCount]);
        for (int row = 0; row < rowCount; row++)
        {
            int count = 0;
            foreach (int marker in markers)
            {
                count += isMeasured(row, marker) ? 1 : 0;
            }

            (coverage.HasAny[row], coverage.HasAll[row]) = (count > 0, count == markers.Length);
        }

        return coverage;
    }
}
