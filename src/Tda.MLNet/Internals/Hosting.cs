using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace Tda.MLNet.Internals;

/// <summary>What a built-in component gets from its <see cref="MLContext"/>: a host, its seed and its log.</summary>
internal static class Hosting
{
    public static IHost For(TrainCatalogBase.CatalogInstantiatorBase catalog) => Register(catalog);

    public static IHost For(TransformsCatalog catalog) => Register(catalog);

    public static IHost For(ModelOperationsCatalog catalog) => Register(catalog);

    public static IHost For(DataOperationsCatalog catalog) => Register(catalog);

    public static int? SeedOf(TrainCatalogBase.CatalogInstantiatorBase catalog) =>
        (catalog.GetEnvironment() as IHostEnvironmentInternal)?.Seed;

    public static void ThrowIfCancelled(IHost host) => host.CheckAlive();

    /// <summary>
    /// Whether the context was cancelled, as AutoML does to stop a trial. It has no token and no event, so it must be asked.
    /// </summary>
    public static bool IsCancelled(IHost host) => host is ICancelable { IsCanceled: true };

    public static ITransformer Concatenate(IHost host, string output, string[] inputs) =>
        new ColumnConcatenatingTransformer(host, output, inputs);

    public static IDataView NoRows(IHost host, DataViewSchema schema) => new EmptyDataView(host, schema);

    /// <summary>With the context's cancellation and log. The fit sets the number of threads.</summary>
    public static Workers CreateWorkers(IHost host, CancellationToken cancellation) =>
        new(1, cancellation) { IsCancelled = () => IsCancelled(host), Log = stage => Log(host, stage + ".", []) };

    public static void Log(IHost host, string summary, IEnumerable<string> warnings)
    {
        using var channel = host.Start("Training");
        foreach (var warning in warnings)
        {
            channel.Warning(MessageSensitivity.Schema | MessageSensitivity.UserData, "{0}", warning);
        }

        channel.Info(MessageSensitivity.None, "{0}", summary);
    }

    private static IHost Register(IInternalCatalog catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        return catalog.Environment.Register(nameof(TdaBinaryTrainer));
    }
}
