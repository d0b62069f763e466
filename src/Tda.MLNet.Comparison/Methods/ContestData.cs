using Microsoft.ML;
using Tda.MLNet.Data;

namespace Tda.MLNet.Comparison;

/// <summary>The same rows in two forms: a dataset for the built-in methods, and a data view for a user's estimators.</summary>
/// <param name="Data">It has no markers if the user's view has no vector of them.</param>
internal sealed record ContestData(Dataset Data)
{
    /// <summary>Null if the user gave a sample.</summary>
    public IDataView? UserView { get; init; }

    public ColumnNames Columns { get; init; } = new();

    /// <summary>The common limits that were imposed on the cells.</summary>
    public CommonLimits Limits { get; init; } = CommonLimits.None(Data);

    /// <summary>Other trainers cannot read a vector with bounds, so a censored cell stands at its limit.</summary>
    public IDataView View => UserView ?? (Data.WithIndicators().WithExactValues(cell => cell.Value) is var exact && exact.Classes is null
        ? new SampleView(new(exact))
        : new MLContext(seed: 0).Data.LoadFromTdaMulticlassSample(new(exact)));

    public ContestData SelectRows(int[] rows) => this with { Data = Data.SelectRows(rows), UserView = UserView is null ? null : new RowSubsetView(UserView, rows) };
}
