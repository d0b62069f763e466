using static System.FormattableString;

namespace Tda.Core.Fitting;

/// <summary>One of the paper's six models, by joint constrained maximum likelihood.</summary>
internal static class NamedFit
{
    // When the other markers leave less than this share of one's variance unexplained, the likelihood is climbing without end.
    private const double Collinear = 1e-5;

    private const double Ridge = 1e-3;

    public static Estimate Fit(PreparedSample sample, TdaSettings settings, Workers workers)
    {
        CheckHasMaximum(sample, settings);
        var likelihood = Likelihood(sample, settings, workers);
        var start = StartingPoint.Of(sample.Markers, sample.Order, likelihood.Layout);
        var cause = sample.DescribePairNeverTogether(settings.Correlation == TdaCorrelation.PerClass);
        Optimum? optimum = null;
        if (cause is null)
        {
            optimum = ProjectedNewton.Maximise(
                likelihood, start, settings.MaximumIterations, () => CollinearMarkers(likelihood, sample, Collinear).Any());
            if (optimum.Reason == TdaStopReason.NoProgress
                && CollinearMarkers(likelihood, sample, 30 * Collinear).ToList() is { Count: > 0 } collinear)
            {
                cause = $"After their transformations, markers {MarkerNames.List(collinear)} are almost exact functions of the others, so the likelihood has no maximum. Leave one out, add patients, or use Auto.";
            }
        }

        if (cause is not null || optimum is null)
        {
            likelihood.Penalty = new(Ridge);
            optimum = ProjectedNewton.Maximise(likelihood, start, settings.MaximumIterations);
            sample.Warnings.Add(new(
                TdaWarningKind.Regularized,
                null,
                Invariant($"{cause} This fit added {Ridge} to each variance, so it is not plain maximum likelihood.")));
        }

        var layout = likelihood.Layout;
        var parameters = Polished(optimum, layout);
        var classes = new ClassPair(layout.UnpackMarkers(parameters), layout.UnpackCopulas(parameters)!);
        var order = sample.Order;
        var turns = sample.Markers.Zip(classes.Markers, (
            prepared, marker) => new MarkerTurns(prepared, order, marker)).ToArray();
        sample.Warnings.AddRange(turns.SelectMany(of => of.Warnings()));
        return new(ClassMixtures.Of(classes), optimum.Iterations, optimum.Reason, new(likelihood.DataLogLikelihood))
        {
            Directions = Array.ConvertAll(turns, of => of.Direction),
            Rare = Array.ConvertAll(turns, of => of.Rare),
            OwnShares = classes.SharesCopula
                ? Array.ConvertAll(order.ClassWeights, weight => weight / order.TotalWeight)
                : [1, 1],
            Covariance = LazyCovariance(sample, settings, optimum, likelihood.Penalty, new(workers.Threads, default)),
        };
    }

    // The last step gains two more digits for nothing, unless it leaves the positive definite matrices.
    private static double[] Polished(Optimum optimum, ParameterLayout layout) =>
        optimum.LastStep?.Zip(optimum.Parameters, (change, value) => value + change).ToArray() is { } polished
        && layout.UnpackCopulas(polished) is not null
            ? polished
            : optimum.Parameters;

    // It builds the likelihood again, so that the model holds on to neither the fit's workspace nor its cancellation token.
    private static Lazy<double[]?> LazyCovariance(
        PreparedSample sample, TdaSettings settings, Optimum optimum, Penalty penalty, Workers workers) => new(() =>
    {
        if (optimum.Parameters.Length > ObservedInformation.MostParameters || optimum.Reason != TdaStopReason.Converged)
        {
            return null;
        }

        var likelihood = Likelihood(sample, settings, workers, fullInformation: true);
        likelihood.Penalty = penalty;
        return ObservedInformation.Invert(likelihood, optimum.Parameters, sample.Order.WeightUnit);
    });

    private static JointLikelihood Likelihood(
        PreparedSample sample, TdaSettings settings, Workers workers, bool? fullInformation = null) =>
        new(
            sample.Markers,
            sample.Order,
            settings.Link,
            settings.Correlation == TdaCorrelation.PerClass,
            workers,
            fullInformation);

    private static void CheckHasMaximum(PreparedSample sample, TdaSettings settings)
    {
        var (order, markers, name) = (sample.Order, sample.Active.Length, settings.ModelName);
        var (smallest, group) = order.Counts.Zip(order.Names).MinBy(of => of.First);
        if (settings.Correlation == TdaCorrelation.PerClass && smallest <= markers)
        {
            throw new TdaDataException(Invariant(
                $"{name} has no maximum with {markers} markers and only {smallest} {group}: a correlation matrix per class needs more rows in each class than markers. Use Auto, a shared correlation, or fewer markers."));
        }

        var fewest = markers + 2 + order.Design.Length;
        if (order.Count < fewest)
        {
            throw new TdaDataException(Invariant(
                $"{name} has no maximum with {markers} markers and only {order.Count} rows: it needs at least {fewest} rows. Use Auto, or fewer markers."));
        }
    }

    // 1 / Ω_jj is the variance of marker j given the others.
    private static IEnumerable<string> CollinearMarkers(JointLikelihood likelihood, PreparedSample sample, double unexplained)
    {
        var size = sample.Active.Length;
        for (var j = 0; j < size; j++)
        {
            if (Math.Max(likelihood.Copulas[0].Precision[(j * size) + j], likelihood.Copulas[1].Precision[(j * size) + j]) * unexplained > 1)
            {
                yield return sample.Active[j].Name;
            }
        }
    }
}
