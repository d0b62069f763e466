using System.Diagnostics;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Tda.MLNet.Comparison;

/// <summary>One method fitted to one training set and applied to one test set. It has predictions or a failure.</summary>
internal sealed record Attempt(PredictionColumns? Predictions, string? Failure, TimeSpan FitTime, bool Converged = true)
{
    public static Attempt Run(IResampled method, ContestData data, Split split, int seed, CancellationToken cancellation) =>
        Run(method, data.SelectRows(split.Training), data.SelectRows(split.Test), RandomStreams.Seed(seed, split.Index), cancellation);

    public static Attempt Run(IResampled method, ContestData training, ContestData test, int seed, CancellationToken cancellation)
    {
        var clock = new Stopwatch();
        try
        {
            FittedMethod fitted;
            lock (method.FitLock ?? new object())
            {
                cancellation.ThrowIfCancellationRequested();
                clock.Start();
                fitted = method.Fit(training, seed, cancellation);
                clock.Stop();
            }

            PredictionColumns predictions = fitted.Predict(test);
            string? error = FindError(predictions, test.Data);
            return new(error is null ? predictions : null, error, clock.Elapsed, fitted.Converged);
        }
        catch (Exception exception) when (IsFailure(exception, cancellation))
        {
            return new(null, exception.Message, clock.Elapsed);
        }
    }

    /// <summary>A contender may throw anything, and that is its failure. Cancellation and a lack of memory end the whole run.</summary>
    public static bool IsFailure(Exception exception, CancellationToken cancellation) =>
        exception is not OutOfMemoryException && !cancellation.IsCancellationRequested;

    public static TimeSpan GetMedianTime(IEnumerable<Attempt> attempts) =>
        TimeSpan.FromSeconds(attempts.Select(attempt => attempt.FitTime.TotalSeconds).Median());

    public static string? GetFirstFailure(IEnumerable<Attempt> attempts) => attempts.FirstOrDefault(attempt => attempt.Failure is not null)?.Failure;

    // Evaluating a method on only the rows that it chose to score would be optimistic.
    private static string? FindError(PredictionColumns predictions, Dataset test) =>
        predictions.Scores.Length != test.RowCount
            ? Invariant($"It scored {predictions.Scores.Length} of {test.RowCount} test rows. Take the row filter out of the pipeline.")
        : predictions.Probabilities is { } rows
            ? rows.All(row => row.Length == test.ClassCount && row.Min() >= 0 && Math.Abs(row.Sum() - 1) < 1e-3)
                ? null
                : "Its Score is not a probability for each class in each test row. Fill in missing values, and filter no row."
        : predictions.Scores.Count(double.IsNaN) is > 0 and var count
            ? Invariant($"Its score is NaN for {count} of {test.RowCount} test rows. Put ReplaceMissingValues before the trainer.")
        : null;
}
