using System.Runtime.Serialization;
using System.Text.Json.Serialization;
using Microsoft.ML;
using Tda.MLNet.Data;
using static System.FormattableString;

namespace Tda.MLNet;

public sealed partial class TdaBinaryTrainer
{
    /// <summary>
    /// The trainer's options.
    /// Naming both <see cref="Margins"/> and <see cref="Correlation"/> gives plain maximum likelihood, as in the paper.
    /// </summary>
    public sealed class Options
    {
        private static readonly TdaSettings Defaults = new();

        /// <summary>The column that says who is a case.</summary>
        public string LabelColumnName { get; set; } = "Label";

        /// <summary>The vector of markers.</summary>
        public string FeatureColumnName { get; set; } = "Features";

        /// <summary>
        /// The column of weights, or null. The default model takes their ratios, and a named one takes them as counts.
        /// </summary>
        public string? ExampleWeightColumnName { get; set; }

        /// <summary>
        /// The column that says whose each row is: text, numbers or keys.
        /// The default's inner folds then keep a patient's rows together.
        /// </summary>
        public string? PatientColumnName { get; set; }

        /// <summary>
        /// Columns that shift the markers, such as age and sex: numbers, or text for categories.
        /// The model reads them when it scores.
        /// </summary>
        public IReadOnlyList<string> CovariateColumnNames { get; set; } = [];

        /// <inheritdoc cref="TdaSettings.IsMatched"/>
        public bool IsMatched { get; set; }

        /// <summary>
        /// The column of each patient's pre-test probability, which then gives Probability in place of the covariates
        /// and the prevalence.
        /// </summary>
        public string? PretestColumnName { get; set; }

        /// <inheritdoc cref="TdaSettings.Margins"/>
        public TdaMargins Margins { get; set; } = Defaults.Margins;

        /// <inheritdoc cref="TdaSettings.Correlation"/>
        public TdaCorrelation Correlation { get; set; } = Defaults.Correlation;

        /// <inheritdoc cref="TdaSettings.Scale"/>
        public TdaScale Scale { get; set; } = Defaults.Scale;

        /// <inheritdoc cref="TdaSettings.Link"/>
        public TdaLink Link { get; set; } = Defaults.Link;

        /// <inheritdoc cref="TdaSettings.Order"/>
        public int Order { get; set; } = Defaults.Order;

        /// <summary>
        /// Detection limits, kinds and directions, by slot name. A float meets a limit as a float, so 0.6f is at the limit 0.6.
        /// </summary>
        public IReadOnlyList<TdaMarkerOptions> Markers { get; set; } = Defaults.Markers;

        /// <inheritdoc cref="TdaSettings.Prevalence"/>
        public double? Prevalence { get; set; } = Defaults.Prevalence;

        /// <summary>
        /// PredictedLabel is true where <see cref="ThresholdColumnName"/> is above this. The model keeps it as its cut-off.
        /// </summary>
        public float Threshold { get; set; }

        /// <summary>The column that <see cref="Threshold"/> applies to: Score or Probability.</summary>
        public string ThresholdColumnName { get; set; } = "Score";

        /// <summary>
        /// Seeds the adaptive default's inner folds. Null takes the <see cref="MLContext"/>'s seed, or 0 if it has none.
        /// </summary>
        public int? Seed { get; set; }

        /// <inheritdoc cref="TdaSettings.MaximumIterations"/>
        public int MaximumIterations { get; set; } = Defaults.MaximumIterations;

        /// <inheritdoc cref="TdaSettings.NumberOfThreads"/>
        public int? NumberOfThreads { get; set; } = Defaults.NumberOfThreads;

        /// <summary>
        /// Stops a fit, which then throws <see cref="OperationCanceledException"/>.
        /// It is left out when the options are serialised.
        /// </summary>
        [JsonIgnore]
        [IgnoreDataMember]
        public CancellationToken CancellationToken { get; set; }

        internal string[] CovariateInputs => [.. CovariateColumnNames.Append(PretestColumnName).OfType<string>()];

        internal static void CheckThreshold(float threshold, string column)
        {
            var (valid, problem) = column switch
            {
                "Score" => (!float.IsNaN(threshold), "Threshold is NaN. Use a log-likelihood ratio, such as 0."),
                "Probability" => (threshold is > 0 and < 1, Invariant($"Threshold is {threshold}, ")
                    + "and applies to Probability. Use a number between 0 and 1."),
                _ => (false, $"ThresholdColumnName is '{column}'. Use 'Score' or 'Probability'."),
            };
            if (!valid)
            {
                throw new TdaDataException(problem);
            }
        }

        internal Options CheckedCopy()
        {
            ArgumentException.ThrowIfNullOrEmpty(LabelColumnName);
            ArgumentException.ThrowIfNullOrEmpty(FeatureColumnName);
            CheckThreshold(Threshold, ThresholdColumnName);
            var copy = (Options)MemberwiseClone();
            copy.Markers = [.. Markers];
            copy.CovariateColumnNames = [.. CovariateColumnNames];
            return copy;
        }

        /// <param name="schema">The training data's.</param>
        /// <param name="label">The column of cases and controls, or null if the caller checks its own label.</param>
        internal void CheckColumns(SchemaShape schema, string? label)
        {
            Columns.CheckTraining(schema, label, FeatureColumnName, ExampleWeightColumnName);
            Columns.CheckPatients(schema, PatientColumnName);
            CovariateColumns.Check(schema, CovariateInputs);
        }

        internal SampleReader ReaderOf(IDataView data, ClassLabels? classes = null) =>
            new(data, LabelColumnName, FeatureColumnName, ExampleWeightColumnName, Markers, PatientColumnName, classes,
                joinsBlocks: classes is not null || ToSettings(null) is { IsAdaptive: true, Link: TdaLink.Probit, Margins: not TdaMargins.PerClass })
            {
                Covariates = CovariateInputs,
            };

        internal TdaSettings ToSettings(int? contextSeed)
        {
            var settings = new TdaSettings
            {
                Margins = Margins,
                Correlation = Correlation,
                Scale = Scale,
                Link = Link,
                Order = Order,
                Markers = Markers,
                Prevalence = Prevalence,
                Covariates = [.. CovariateColumnNames],
                IsMatched = IsMatched,
                PretestColumn = PretestColumnName,
                Seed = Seed ?? contextSeed ?? Defaults.Seed,
                MaximumIterations = MaximumIterations,
                NumberOfThreads = NumberOfThreads,
            };
            settings.Check();
            return settings with { Markers = [.. Markers] };
        }
    }
}
