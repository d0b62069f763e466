namespace Tda.Core.Models;

/// <summary>One bootstrap refit of a model's settings. Only a fit that converged has a model.</summary>
internal readonly record struct Refit(TdaModel? Model, string? Error)
{
    public static Refit Run(TdaSettings settings, Dataset data, CancellationToken cancellation)
    {
        try
        {
            // A simulated study has no diagnoses, and is fitted as its two sides.
            settings = settings with { NumberOfThreads = 1, Contrast = data.Diagnoses is null ? null : settings.Contrast };
            TdaModel model = TdaFitter.Fit(data, settings, new Workers(1, cancellation));
            return new(model.Training.Converged ? model : null, null);
        }
        catch (TdaDataException error)
        {
            return new(null, error.Message);
        }
    }

    /// <summary>Throws if fewer than half succeeded, since those would not represent the rest.</summary>
    public static RefitCount Count(IReadOnlyCollection<(bool Succeeded, string? Error)> attempts)
    {
        string[] errors = [.. attempts.Select(attempt => attempt.Error).OfType<string>()];
        var count = new RefitCount(attempts.Count, errors.Length, attempts.Count(attempt => !attempt.Succeeded) - errors.Length, errors.FirstOrDefault());
        return 2 * count.Used >= count.Attempted
            ? count
            : throw new TdaDataException($"{count.Warning} That is too many to go on. Use more patients, fewer markers or a simpler model.");
    }
}
