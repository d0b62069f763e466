namespace Tda.MLNet.Comparison;

/// <summary>
/// The baseline that is told only which markers each patient had measured. It is reported, and can never win.
/// </summary>
internal sealed class MissingnessMethod : IResampled
{
    private static readonly ClassicalMethod Discriminant = new(rows => NormalDiscriminants.Linear(rows), takePowers: false);

    public object? FitLock => null;

    public static bool Applies(Dataset sample) => Array.Exists(sample.Columns, HasMissing);

    public FittedMethod Fit(ContestData training, int seed, CancellationToken cancellation)
    {
        // The first marker is always there, since a split's training rows may be complete.
        string[] markers = [.. training.Data.Markers.Where((_, j) => j == 0 || HasMissing(training.Data.Columns[j]))];
        return Discriminant.Fit(Indicators(training.Data, markers), seed, cancellation)
            .After(test => Indicators(test.Data, markers));
    }

    private static bool HasMissing(MarkerColumn column) => Array.Exists(column.Lower, double.IsNaN);

    private static ContestData Indicators(Dataset sample, string[] markers) =>
        new(sample.SelectMarkers(markers).WithExactValues(cell => cell.IsMissing ? 1 : 0));
}
