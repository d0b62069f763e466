using Microsoft.ML;

namespace Tda.MLNet.Comparison;

/// <summary>A method that picks the best of a grid by cross-validation within whatever rows it is fitted to.</summary>
internal sealed class TunedMethod(IReadOnlyList<Method> grid, Tuning tuning) : Method
{
    public override bool ReadsMarkers => grid.Any(method => method.ReadsMarkers);

    public override object? FitLock => grid.All(method => method.FitLock == grid[0].FitLock) ? grid[0].FitLock : null;

    public override string? WhyUnavailable =>
        grid.Select(method => method.WhyUnavailable).FirstOrDefault(reason => reason is not null);

    public override IEnumerable<TdaMarkerOptions> MarkerOptions => grid.SelectMany(method => method.MarkerOptions);

    private Method First => grid[0];

    public override FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation) =>
        Choose(training, seed, cancellation).Fit(training, seed, cancellation);

    public override ITransformer Refit(ContestData study, int seed, CancellationToken cancellation) =>
        Choose(study, seed, cancellation).Refit(study, seed, cancellation);

    public override IEstimator<ITransformer> CreateEstimator(MLContext ml, ColumnNames columns) =>
        new Estimator(this, ml, columns);

    private Method Choose(ContestData training, int seed, CancellationToken cancellation) =>
        tuning.Choose(grid, training, seed, cancellation);

    private sealed class Estimator(TunedMethod method, MLContext ml, ColumnNames columns) : IEstimator<ITransformer>
    {
        public ITransformer Fit(IDataView input)
        {
            var study = ContestDataReader.Read(input, columns, [method], CommonLimits.None, groupColumn: null);
            return method.Choose(study, seed: 0, CancellationToken.None).CreateEstimator(ml, columns).Fit(input);
        }

        public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
            method.First.CreateEstimator(ml, columns).GetOutputSchema(inputSchema);
    }
}
