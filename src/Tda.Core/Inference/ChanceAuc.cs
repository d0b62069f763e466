namespace Tda.Core.Inference;

/// <summary>
/// A model fitted to useless markers still has a model-based AUC well above ½. Its replicates inherit the false signal, so they
/// cannot show that. Refits to studies with no signal do. They are made when first needed, and shared by the model's panels.
/// </summary>
internal sealed class ChanceAuc(TdaModel whole, double level, int seed)
{
    private const int MostRefits = 199;

    private readonly object _gate = new();
    private TdaModel[]? _refits;

    /// <summary>
    /// The AUC that is left when the most that chance gives is taken off the squared distance between the classes.
    /// </summary>
    /// <param name="panel">The model, or a panel of it.</param>
    /// <param name="auc">Its model-based AUC.</param>
    /// <param name="aucOf">Gives that of a refit.</param>
    /// <param name="cancellation">Stops the work.</param>
    public double AucBeyond(TdaModel panel, double auc, Func<TdaModel, double> aucOf, CancellationToken cancellation)
    {
        if (IsOutOfReach(auc))
        {
            return 1;
        }

        var refits = Refits(cancellation);
        var chance = whole.CreateWorkers(cancellation).Map(refits.Length, k => aucOf(refits[k].SelectMarkers(panel.Markers)))
            .DefaultIfEmpty(1)
            .Max();
        return Math.Max(0.5, Normal.Cdf(Math.Sqrt(Math.Max(0, SquaredDistance(auc) - SquaredDistance(chance)) / 2)));
    }

    // AUC = Φ(d / √2).
    private static double SquaredDistance(double auc) => 2 * Math.Pow(Normal.Quantile(Math.Clamp(auc, 0.5, 1 - 1e-12)), 2);

    // With no signal the squared distance, in standard errors, is about chi-square with at most the number of
    // parameters as its mean.
    private bool IsOutOfReach(double auc)
    {
        var training = whole.Training;
        var size = training.PatientsPerRow / ((1 / training.CaseWeight) + (1 / training.ControlWeight));
        return size * SquaredDistance(auc) > (2.0 * whole.ParameterCount) + 20;
    }

    // To exceed all of 39 is a test at 2.5%, which is the lower end's share of a 95% interval.
    private TdaModel[] Refits(CancellationToken cancellation)
    {
        var count = (int)Math.Min(Math.Round(2 / (1 - level)) - 1, MostRefits);
        TdaModel? One(int k) =>
            Refit.Run(whole.Settings,
                ReplicateStudies.Simulated(whole, withSignal: false, RandomStreams.Open(seed, -1 - k)),
                cancellation).Model;
        lock (_gate)
        {
            return _refits ??= [.. whole.CreateWorkers(cancellation).Map(count, One).OfType<TdaModel>()];
        }
    }
}
