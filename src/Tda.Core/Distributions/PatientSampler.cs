namespace Tda.Core.Distributions;

/// <summary>Draws patients of one class, as the study's assays would report them.</summary>
internal sealed class PatientSampler(Cluster[] clusters, IReadOnlyList<TdaMarkerRates> rates)
{
    /// <summary>
    /// How many standard normal numbers a patient takes: one for each marker, one for the width, and one for the cluster.
    /// </summary>
    public static int NormalsFor(int markers) => markers + 2;

    /// <summary>From independent standard normals. <paramref name="design"/> is of the patient's covariates, if any.</summary>
    public void Draw(ReadOnlySpan<double> normals, Span<Observation> cells, ReadOnlySpan<double> design = default)
    {
        var cluster = 0;
        var left = clusters.Length == 1 ? 0 : Normal.Cdf(normals[cells.Length + 1]);
        while (cluster < clusters.Length - 1 && (left -= clusters[cluster].Share) > 0)
        {
            cluster++;
        }

        var distribution = clusters[cluster].Distribution.At(design);
        var width = distribution.Tails.Width(normals[cells.Length]);
        for (var j = 0; j < cells.Length; j++)
        {
            // A marker with point masses has a marginal of its own, which heavy tails must not widen.
            double z = distribution.DrawLatent(j, normals, width);
            z = distribution.Margins[j].Masses is null || distribution.Tails.IsNormal ? z : Normal.Quantile(distribution.Tails.Cdf(z));
            cells[j] = new Assay(distribution.Margins[j], rates[j]).Report(z);
        }
    }

    public void Draw(Random random, Span<Observation> cells, ReadOnlySpan<double> design = default)
    {
        // Only the numbers that can matter are taken from the stream.
        Span<double> normals = stackalloc double[NormalsFor(cells.Length)];
        foreach (ref var normal in clusters.Length > 1 ? normals : clusters[0].Distribution.Tails.IsNormal
            ? normals[..^2]
            : normals[..^1])
        {
            normal = random.NextNormal();
        }

        Draw(normals, cells, design);
    }
}
