namespace Tda.Core.Fitting;

/// <summary>
/// Estimates the heaviness of <see cref="Tails"/> from the kurtosis of held-out patients in their own class (Mardia 1970). If a
/// patient's variance is v times the class's, E[Q²] / p(p + 2) over (E[Q] / p)² is E[v²] / E[v]², whose log is the variance of log v.
/// </summary>
internal static class TailWeight
{
    /// <summary>About a Student density with 18 degrees of freedom. Heavier tails fit outliers better, and classify worse.</summary>
    public const double MaxHeaviness = 0.35;

    /// <param name="densities">By fold and then by group.</param>
    /// <param name="folds">Their rows.</param>
    /// <param name="order">Their weights.</param>
    public static double Estimate(RowDensities[][] densities, List<InnerFold> folds, RowOrder order)
    {
        double weight = 0, squaredForms = 0, squaredCounts = 1e-9, rowCount = 0;
        for (int k = 0; k < densities[0].Length; k++)
        {
            double forms = 1e-9, counts = 0, squares = 0;
            for (int f = 0; f < densities.Length; f++)
            {
                for (int i = 0; i < folds[f].HeldOut[k].Length; i++, rowCount++)
                {
                    double own = order.Weight(folds[f].HeldOut[k][i]), form = densities[f][k].Forms[i], count = densities[f][k].Rows.CountExact(i);
                    (weight, forms, counts) = (weight + own, forms + (own * form), counts + (own * count));
                    (squares, squaredCounts) = (squares + (own * form * form), squaredCounts + (own * count * (count + 2)));
                }
            }

            squaredForms += squares * Math.Pow(counts / forms, 2);
        }

        // Estimated moments alone raise the kurtosis by about 2 / n. Half a standard error more lets normal data retain normal tails.
        double patientCount = rowCount * order.PatientsPerRow;
        double kurtosis = (squaredForms / squaredCounts) - (2 / patientCount) - (Math.Sqrt(8 * weight / (squaredCounts * patientCount)) / 2);
        return kurtosis > 1 ? Math.Min(Math.Sqrt(Math.Log(kurtosis)), MaxHeaviness) : 0;
    }
}
