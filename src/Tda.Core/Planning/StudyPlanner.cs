using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Tda.Core.Planning;

/// <summary>Finds a study's size by simulating studies, each drawn from one large pool of the model's scores.</summary>
internal sealed class StudyPlanner(TdaModel model, double caseShare, double level, int seed, CancellationToken cancellation)
{
    // An interval is not to be trusted with fewer patients in a class.
    private const int SmallestClass = 10;

    private readonly double[] _pool = ScoreDistributions.Draw(
        model, ScoreDistributions.Points(model, seed).Value, cancellation);

    /// <summary>The fewest patients whose rate has Wilson's interval that narrow with this chance. It is exact.</summary>
    public static int ForRate(double rate, double width, double assurance)
    {
        // The interval narrows with the count of the rarer outcome, so the count at that quantile decides.
        double rarer = Math.Min(rate, 1 - rate);
        double approximate = rarer * (1 - rarer) * Math.Pow(2 * 1.96 / width, 2);
        for (int size = (int)Math.Clamp(0.8 * approximate, SmallestClass, ModelAccuracy.MostPatients + 1); size <= ModelAccuracy.MostPatients; size += 1 + (size / 500))
        {
            int count = (int)Math.Max(0, (size * rarer) + (Normal.Quantile(assurance) * Math.Sqrt(size * rarer * (1 - rarer))) - 3);
            while (2 * count < size && MathNet.Numerics.Distributions.Binomial.CDF(rarer, size, count) < assurance)
            {
                count++;
            }

            if (Proportions.Wilson((double)count / size, size) is var interval && interval.Upper - interval.Lower <= width)
            {
                return size;
            }
        }

        throw new TdaDataException(
            Invariant($"A width of {width} needs more than {ModelAccuracy.MostPatients} patients. Ask for a wider interval."));
    }

    public StudySize Smallest(double width, double assurance)
    {
        // The width falls as 1 / √n, which gives each next guess. The bracket keeps simulation noise from making it circle.
        var least = Math.Ceiling(SmallestClass / Math.Min(caseShare, 1 - caseShare));
        var (tooFew, enough, size) = (least - 1, double.PositiveInfinity, Math.Max(least, 200));
        StudySize? best = null;
        while (best is null || enough - tooFew > Math.Max(1, enough / 100))
        {
            if (size > ModelAccuracy.MostPatients)
            {
                throw new TdaDataException(
                    Invariant($"A width of {width} with a case share of {caseShare} needs more than {ModelAccuracy.MostPatients} patients. Ask for a wider interval."));
            }

            var cases = (int)Math.Round(size * caseShare);
            var widths = Widths(cases, (int)size - cases);
            var ratio = widths.Quantile(assurance) / width;
            (tooFew, enough, best) = ratio <= 1
                ? (tooFew, size, new StudySize(cases, (int)size - cases, widths.Median()))
                : (size, enough, best);
            var guess = Math.Ceiling(size * ratio * ratio * (ratio <= 1 ? 0.996 : 1.004));
            size = guess > tooFew && guess < enough ? guess : Math.Floor((tooFew + enough) / 2);
        }

        return best;
    }

    /// <summary>Large studies all have nearly the same width, so few of them are needed.</summary>
    public double[] Widths(int cases, int controls)
    {
        // Beyond this size the width falls as 1 / √n.
        const double MaxSimulatedSize = 100_000;
        double fraction = Math.Min(1, Math.Max(MaxSimulatedSize / (cases + controls), 1000.0 / Math.Min(cases, controls)));
        return Array.ConvertAll(Simulate((int)(fraction * cases), (int)(fraction * controls)), width => width * Math.Sqrt(fraction));
    }

    private double[] Simulate(int cases, int controls) => model.CreateWorkers(cancellation).Map(Math.Clamp(500_000 / (cases + controls), 4, 1000), study =>
    {
        var (random, half) = (RandomStreams.Open(seed, study), _pool.Length / 2);
        var isCase = new bool[cases + controls];
        isCase.AsSpan(controls).Fill(true);
        var auc = EmpiricalAccuracy.AucInterval(Array.ConvertAll(isCase, sick => _pool[random.Next(half) + (sick ? half : 0)]), isCase, default, level);
        return auc.Upper - auc.Lower;
    });
}
