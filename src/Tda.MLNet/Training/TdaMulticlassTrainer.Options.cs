using System.Runtime.Serialization;
using System.Text.Json.Serialization;

namespace Tda.MLNet;

public sealed partial class TdaMulticlassTrainer
{
    /// <summary>The trainer's options.</summary>
    public sealed class Options
    {
        private static readonly TdaSettings Defaults = new();

        /// <summary>The key column that gives each row's class.</summary>
        public string LabelColumnName { get; set; } = "Label";

        /// <inheritdoc cref="TdaBinaryTrainer.Options.FeatureColumnName"/>
        public string FeatureColumnName { get; set; } = "Features";

        /// <inheritdoc cref="TdaBinaryTrainer.Options.ExampleWeightColumnName"/>
        public string? ExampleWeightColumnName { get; set; }

        /// <inheritdoc cref="TdaBinaryTrainer.Options.PatientColumnName"/>
        public string? PatientColumnName { get; set; }

        /// <inheritdoc cref="TdaBinaryTrainer.Options.CovariateColumnNames"/>
        public IReadOnlyList<string> CovariateColumnNames { get; set; } = [];

        /// <inheritdoc cref="TdaSettings.IsMatched"/>
        public bool IsMatched { get; set; }

        /// <summary>How a marker's distribution may differ between the classes. PerClass takes two classes only.</summary>
        public TdaMargins Margins { get; set; } = Defaults.Margins;

        /// <inheritdoc cref="TdaSettings.Correlation"/>
        public TdaCorrelation Correlation { get; set; } = Defaults.Correlation;

        /// <inheritdoc cref="TdaSettings.Scale"/>
        public TdaScale Scale { get; set; } = Defaults.Scale;

        /// <inheritdoc cref="TdaSettings.Order"/>
        public int Order { get; set; } = Defaults.Order;

        /// <inheritdoc cref="TdaBinaryTrainer.Options.Markers"/>
        public IReadOnlyList<TdaMarkerOptions> Markers { get; set; } = Defaults.Markers;

        /// <summary>
        /// Each class's share where the model will be used, by name. They add up to 1. Null takes the training rows'.
        /// </summary>
        public IReadOnlyDictionary<string, double>? Prevalences { get; set; }

        /// <inheritdoc cref="TdaBinaryTrainer.Options.Seed"/>
        public int? Seed { get; set; }

        /// <inheritdoc cref="TdaSettings.MaximumIterations"/>
        public int MaximumIterations { get; set; } = Defaults.MaximumIterations;

        /// <inheritdoc cref="TdaSettings.NumberOfThreads"/>
        public int? NumberOfThreads { get; set; } = Defaults.NumberOfThreads;

        /// <inheritdoc cref="TdaBinaryTrainer.Options.CancellationToken"/>
        [JsonIgnore]
        [IgnoreDataMember]
        public CancellationToken CancellationToken { get; set; }

        /// <summary>A checked copy of all that the two trainers have in common.</summary>
        internal TdaBinaryTrainer.Options Common() => new TdaBinaryTrainer.Options
        {
            LabelColumnName = LabelColumnName,
            FeatureColumnName = FeatureColumnName,
            ExampleWeightColumnName = ExampleWeightColumnName,
            PatientColumnName = PatientColumnName,
            CovariateColumnNames = CovariateColumnNames,
            IsMatched = IsMatched,
            Margins = Margins,
            Correlation = Correlation,
            Scale = Scale,
            Order = Order,
            Markers = Markers,
            Seed = Seed,
            MaximumIterations = MaximumIterations,
            NumberOfThreads = NumberOfThreads,
            CancellationToken = CancellationToken,
        }.CheckedCopy();
    }
}
