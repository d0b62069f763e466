namespace Tda.Core.ModelBased;

/// <summary>
/// The distributions of a model's score in its own two classes: exact where the score is quadratic, and by quasi-Monte
/// Carlo otherwise.
/// </summary>
internal static class ScoreDistributions
{
    /// <summary>Patients per class. They give an AUC to about 0.001.</summary>
    public const int PointCount = 8192;

    private const int BlockSize = 2048;

    public static Lazy<HaltonNormals> Points(TdaModel model, int seed, int count = PointCount) =>
        new(() => new(count, PatientSampler.NormalsFor(model.Markers.Count), seed));

    /// <summary>The markers that take part in the score.</summary>
    public static int[] Used(TdaModel model) => model.Classes.Used;

    /// <summary>The AUC of some markers, none of them ignored.</summary>
    public static double Auc(TdaModel model, int[] markers, Lazy<HaltonNormals> points, CancellationToken cancellation) =>
        model.FormOf(markers) >= ScoreForm.Quadratic
            ? new QuadraticScore(model, markers).Auc()
            : Tally(model, markers, points.Value, cancellation).Auc();

    public static RocCurve Roc(TdaModel model, Lazy<HaltonNormals> points, CancellationToken cancellation)
    {
        var markers = Used(model);
        if (model.FormOf(markers) < ScoreForm.Quadratic)
        {
            return new StepRocCurve(Tally(model, markers, points.Value, cancellation), isModelBased: true);
        }

        // When the classes do not differ, every patient scores 0.
        var curve = new SmoothRocCurve(new(model, markers));
        return curve.Auc > 0.5 ? curve : new StepRocCurve(new([0, 0], [false, true], default), isModelBased: true);
    }

    /// <summary>The scores of one control per point, and then of one case per point.</summary>
    public static double[] Draw(TdaModel model, HaltonNormals points, CancellationToken cancellation)
    {
        var size = model.Markers.Count;
        var scores = new double[2 * points.Count];
        ClassMixtures population = model.State.GetPopulation();
        PatientSampler[] samplers = [new(population.Of(0), model.Training.Rates), new(population.Of(1), model.Training.Rates)];
        double[][] mirrors = [Mirror(model, false), Mirror(model, true)];
        model.CreateWorkers(cancellation).For((scores.Length + BlockSize - 1) / BlockSize, block =>
        {
            var scorer = model.CreateScorer();
            var cells = new Observation[size];
            var normals = new double[PatientSampler.NormalsFor(size)];
            for (var i = block * BlockSize; i < Math.Min((block + 1) * BlockSize, scores.Length); i++)
            {
                var (@class, point) = Math.DivRem(i, points.Count);
                points[point][..normals.Length].CopyTo(normals);
                VectorKernels.AddScaled(normals.AsSpan(0, size), -VectorKernels.Dot(mirrors[@class], normals), mirrors[@class]);

                samplers[@class].Draw(normals, cells);
                scores[i] = scorer.Score(cells);
            }

        });
        return scores;
    }

    /// <summary>
    /// v of the reflection u − v vᵀu that turns the first coordinate, in which the points are most even, along the
    /// direction that separates the classes.
    /// Any reflection keeps u standard normal. This one keeps the error small however many markers there are.
    /// </summary>
    private static double[] Mirror(TdaModel model, bool isCase)
    {
        var mirror = Array.ConvertAll(model.MarkerModels, marker =>
            marker.Margins == TdaMargins.PerClass
                && marker.Coding.Scale is not null ? marker.In(isCase: false).Latent(marker.In(isCase: true).Value(0))
            : marker.Margins == TdaMargins.PerClass ? marker.Control.Coefficients.Average() - marker.Case.Coefficients.Average()
            : marker.Location);
        Cholesky.SolveLower(model.Copulas[isCase ? 1 : 0].Factor, mirror);
        mirror[0] += Math.Sqrt(VectorKernels.Dot(mirror, mirror));
        var length = Math.Sqrt(VectorKernels.Dot(mirror, mirror) / 2);
        return Array.ConvertAll(mirror, entry => double.IsNormal(length) ? entry / length : 0);
    }

    private static ScoreTally Tally(TdaModel model, int[] markers, HaltonNormals points, CancellationToken cancellation)
    {
        var isCase = new bool[2 * points.Count];
        isCase.AsSpan(points.Count).Fill(true);
        return ScoreTally.Of(
            Draw(model.SelectMarkers(markers.Select(j => model.Markers[j])), points, cancellation), isCase, default);
    }
}
