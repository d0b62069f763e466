using Microsoft.ML.Data;
using Microsoft.ML.Model;
using Microsoft.ML.Numeric;
using Microsoft.ML.Trainers;
using Tda.MLNet.Data;

namespace Tda.MLNet;

public sealed partial class TdaModelParameters : ICalculateFeatureContribution, IFeatureContributionMapper
{
    FeatureContributionCalculator ICalculateFeatureContribution.FeatureContributionCalculator => new(this);

    ValueMapper<TSrc, VBuffer<float>> IFeatureContributionMapper.GetFeatureContributionMapper<TSrc, TDst>(
        int top, int bottom, bool normalize)
    {
        CovariateColumns.Refuse(this, "CalculateFeatureContribution", "Use model.For(covariates).Contributions(cells).");

        // The slots of bounds stay 0: a marker's whole contribution is in the slot that bears its name, or its category's.
        var (row, scorer, exact) = (new FeatureRow(Features), new ContributionScorer(this), new double[Features.Width]);
        return (ValueMapper<TSrc, VBuffer<float>>)(Delegate)new ValueMapper<VBuffer<float>, VBuffer<float>>((
            in features, ref contributions) =>
        {
            row.Load(features);
            ReadOnlySpan<Observation> cells = row.Cells();
            scorer.Write(cells, exact.AsSpan(0, Markers.Count));
            var editor = VBufferEditor.Create(ref contributions, exact.Length);
            editor.Values.Clear();
            for (int j = 0, start = 0; j < Markers.Count; start += Math.Max(1, Features.BlockSizes.ElementAtOrDefault(j++)))
            {
                bool isBlock = Features.BlockSizes is not [] && Features.BlockSizes[j] > 0 && cells[j].IsExact;
                editor.Values[start + (isBlock ? (int)cells[j].Value : 0)] = (float)exact[j];
            }

            contributions = editor.Commit();
            VectorUtils.SparsifyNormalize(ref contributions, top, bottom, normalize);
        });
    }
}
