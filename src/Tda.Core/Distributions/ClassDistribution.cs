namespace Tda.Core.Distributions;

/// <summary>
/// The markers' joint distribution in one class: each margin gives a latent score, and the copula and the tails give their law.
/// </summary>
internal sealed record ClassDistribution(Margin[] Margins, GaussianCopula Copula, Tails Tails)
{
    public int Size => Margins.Length;

    /// <summary>The distribution of some markers alone.</summary>
    public ClassDistribution Select(int[] markers) =>
        new(Array.ConvertAll(markers, j => Margins[j]), Copula.Select(markers), Tails);

    /// <summary>The distribution of patients with these columns of the covariates' design.</summary>
    public ClassDistribution At(ReadOnlySpan<double> design)
    {
        if (design.IsEmpty)
        {
            return this;
        }

        var margins = new Margin[Size];
        for (var j = 0; j < margins.Length; j++)
        {
            margins[j] = Margins[j].At(design);
        }

        return this with { Margins = margins };
    }

    /// <summary>
    /// The plain formula: log f of a patient's cells, in the markers' own units. Unlike a score, it takes no notice of holds,
    /// and follows the straight lines without end. <paramref name="row"/> is its workspace.
    /// </summary>
    public double LogDensity(ReadOnlySpan<Observation> cells, LatentRow row)
    {
        var logSlopes = 0.0;
        for (var j = 0; j < Margins.Length; j++)
        {
            var coding = Margins[j].Coding;
            if (coding.FindPointMass(cells[j]) is >= 0 and var bin)
            {
                logSlopes += PlacePointMass(j, bin, row) + CorrectMarginal(j, bin, row);
                continue;
            }

            var cell = coding.Coarsen(cells[j]);
            var positions = coding.Locate(cell, reach: double.PositiveInfinity);
            if (positions.IsExact && !(cell.IsExact && double.IsFinite(positions.Lower)))
            {
                return double.NegativeInfinity;
            }

            logSlopes += Place(j, positions, row) + CorrectMarginal(j, -1, row) + (cell.IsExact ? coding.Scale!.LogSlope(cell.Lower) : 0);
        }

        return double.IsFinite(logSlopes) ? logSlopes + LogLatentDensity(row) : double.NegativeInfinity;
    }

    /// <summary>Writes one located cell into the row, and returns log(dz / d position) if it is exact.</summary>
    public double Place(int marker, Observation positions, LatentRow row, double shift = 0)
    {
        var (lower, upper) = Margins[marker].Interval(positions, shift);
        row.Lower[marker] = lower;
        row.Upper[marker] = upper;
        return !positions.IsExact ? 0
            : double.IsFinite(lower) ? Margins[marker].LogSlopeAt(positions.Lower, lower, shift)
            : double.NegativeInfinity;
    }

    /// <summary>Writes a point mass into the row, and returns log(dz / du).</summary>
    public double PlacePointMass(int marker, int bin, LatentRow row, double shift = 0)
    {
        Margin margin = Margins[marker];
        row.Lower[marker] = row.Upper[marker] = (margin.Transformation.Points[bin] - shift - margin.Location) / margin.Spread;
        return -Math.Log(margin.Spread);
    }

    /// <summary>For a placed cell of a marker with point masses: the log of its marginal density over the one that the copula assumes.</summary>
    public double CorrectMarginal(int marker, int bin, LatentRow row)
    {
        (Margin margin, double z) = (Margins[marker], row.Lower[marker]);
        return margin.Masses is null || z != row.Upper[marker] ? 0
            : margin.Masses.GetLogDensity(bin, margin.Location + (margin.Spread * z)) - Tails.LogKernel(z * z, 1) + Normal.LogSqrtTwoPi + Math.Log(margin.Spread);
    }

    /// <summary>With each marker's normal that of its values outside any point masses.</summary>
    public ClassDistribution WithoutPointMasses() => this with
    {
        Margins = Array.ConvertAll(Margins, margin => margin.Masses is { } masses ? margin with { Location = masses.Location, Spread = masses.Scale } : margin),
    };

    /// <summary>The log density of the latent scores that the row holds.</summary>
    public double LogLatentDensity(LatentRow row) => row.LogLikelihood(Copula, Tails);

    /// <summary>
    /// A drawn patient's latent score, c · Lu, from independent standard normals u and a <see cref="Tails.Width"/> c.
    /// </summary>
    public double DrawLatent(int marker, ReadOnlySpan<double> normals, double width) =>
        width * VectorKernels.Dot(normals[..(marker + 1)], Copula.Factor.AsSpan(marker * Size));
}
