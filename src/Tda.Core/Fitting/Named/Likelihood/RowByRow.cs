namespace Tda.Core.Fitting;

/// <summary>The log-likelihood of the positions without derivatives, for a model that was not found by maximising it.</summary>
internal static class RowByRow
{
    public static double LogLikelihood(PreparedMarker[] prepared, short[]?[] massBins, RowOrder order, ClassMixtures classes)
    {
        var latent = new LatentRow(prepared.Length);
        return order.RowsByClass.Select((rows, k) => (Rows: rows, Clusters: classes.Of(k))).Sum(of => of.Rows.Sum(row =>
            order.Weight(row) * Tails.LogSum([.. of.Clusters.Select(cluster => LogDensity(cluster, row))])));

        double LogDensity(Cluster cluster, int row)
        {
            var (distribution, _, share) = cluster;
            var logSlopes = Math.Log(share);
            for (var j = 0; j < prepared.Length; j++)
            {
                var positions = prepared[j].IsIgnored ? Observation.Missing : prepared[j].Positions[row];
                double shift = order.Shift(row, distribution.Margins[j].Effects);
                int bin = massBins[j]?[row] ?? -1;
                logSlopes += bin >= 0 ? distribution.PlacePointMass(j, bin, latent, shift) : distribution.Place(j, positions, latent, shift);
                logSlopes += distribution.CorrectMarginal(j, bin, latent);
            }

            return logSlopes + distribution.LogLatentDensity(latent);
        }
    }
}
