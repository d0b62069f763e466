using static System.FormattableString;

namespace Tda.Core.Inference;

/// <summary>Other studies that might have been done in place of a model's own.</summary>
internal static class ReplicateStudies
{
    /// <summary>Simulated from the model, with one row for each patient that it was fitted to.</summary>
    /// <param name="model">The model.</param>
    /// <param name="withSignal">If not, the cases too are drawn as controls.</param>
    /// <param name="random">The stream.</param>
    public static Dataset Simulated(TdaModel model, bool withSignal, Random random)
    {
        var training = model.Training;
        var controls = Math.Round(training.ControlWeight * training.PatientsPerRow);
        var cases = Math.Round(training.CaseWeight * training.PatientsPerRow);
        if (controls + cases > ModelAccuracy.MostPatients)
        {
            throw new TdaDataException(
                Invariant($"The weights stand for {controls + cases} patients, and a bootstrap simulates at most {ModelAccuracy.MostPatients}. ")
                + "A weight must count the patients who were measured.");
        }

        return SimulatedStudy.Draw(model, (int)controls, (int)cases, withMissing: true, random, withSignal).Data;
    }

    /// <summary>
    /// Patients drawn with replacement, with all their rows. The cases, the controls and those who were both keep their
    /// numbers.
    /// </summary>
    public static Dataset Resampled(Dataset sample, Random random)
    {
        var patients = sample.Patients ?? Grouping.EachRow(sample.RowCount);
        var strata = Enumerable.Range(0, sample.RowCount)
            .GroupBy(row => patients.OfRow[row])
            .GroupBy(rows => (rows.Any(sample.IsCase), rows.All(sample.IsCase)))
            .Select(stratum => stratum.ToArray());

        // The copies of a patient keep one identifier, so that a fit's inner folds keep them together.
        return sample.SelectRows(
            [.. strata.SelectMany(stratum => random.GetItems(stratum, stratum.Length)).SelectMany(rows => rows)]);
    }
}
