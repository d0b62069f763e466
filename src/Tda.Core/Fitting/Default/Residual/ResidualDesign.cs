using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The design matrix of the residual regression, row by row. After the basis functions come the generative score, if it is refitted,
/// and then an indicator of each input's missingness. Those are fitted and then dropped, so the correction takes no credit for them.
/// </summary>
/// <param name="Basis">Of the first columns.</param>
/// <param name="Values">By row and then by column.</param>
/// <param name="Columns">By column: its index in the full design.</param>
/// <param name="FirstNuisance">The index of the first indicator in the full design.</param>
internal sealed record ResidualDesign(ResidualBasis Basis, double[] Values, int[] Columns, int FirstNuisance)
{
    /// <summary>A column is dropped if it could change the log evidence by less than about this.</summary>
    private const double MinGain = 0.05;

    public int ColumnCount => Columns.Length;

    public int RowCount => Values.Length / ColumnCount;

    public static ResidualDesign Create(
        TransformedTable table, HeldOutRows heldOut, ResidualBasis basis, double[] fractions, double[]? scores, Workers workers)
    {
        const int RowsPerChunk = 256;
        int[] rows = heldOut.Rows;
        int[] incomplete = table.IsComplete ? [] : Array.FindAll(basis.Markers, j => Array.Exists(rows, row => table[row, j].IsMissing));
        double[] missingRates = Array.ConvertAll(incomplete, j => (double)Array.FindAll(rows, row => table[row, j].IsMissing).Length / rows.Length);
        int firstNuisance = basis.Count + (scores is null ? 0 : 1), size = firstNuisance + incomplete.Length;
        double[] values = GC.AllocateUninitializedArray<double>(size * rows.Length);
        var copula = GaussianCopula.TryCreate(basis.Correlation, basis.InputCount)!;
        workers.For(((rows.Length - 1) / RowsPerChunk) + 1, chunk =>
        {
            var evaluator = new ResidualEvaluator(basis, copula);
            for (int i = chunk * RowsPerChunk; i < Math.Min(rows.Length, (chunk + 1) * RowsPerChunk); i++)
            {
                Span<double> own = values.AsSpan(i * size, size);
                double measured = 1;
                for (int j = 0; j < table.MarkerCount && !table.IsComplete; j++)
                {
                    measured -= table[rows[i], j].IsMissing ? fractions[j] : 0;
                }

                for (int input = 0; input < basis.InputCount; input++)
                {
                    evaluator.Cells[input] = heldOut.GetCell(table, i, basis.Markers[input]);
                }

                evaluator.Evaluate(own[..basis.Count]);
                AddScaled(measured < 1 ? own[..basis.Count] : [], measured - 1, own);
                own[basis.Count..firstNuisance].Fill(scores?[i] ?? 0);
                for (int k = 0; k < incomplete.Length; k++)
                {
                    own[firstNuisance + k] = (table[rows[i], incomplete[k]].IsMissing ? 1 : 0) - missingRates[k];
                }
            }
        });
        return new(basis, values, [.. Enumerable.Range(0, size)], firstNuisance);
    }

    public ReadOnlySpan<double> GetRow(int row) => Values.AsSpan(row * ColumnCount, ColumnCount);

    /// <summary>The index of the prior variance that a column shares: 0 if it is additive, then one per length. −1 if it has none.</summary>
    public int GetBlock(int column) => Columns[column] >= Basis.Count ? -1
        : Columns[column] < Basis.AdditiveCount ? 0
        : 1 + ((Columns[column] - Basis.AdditiveCount) / Basis.CentreCount);

    /// <summary>Without the additive functions that neither the rows' curvatures nor their residuals could move.</summary>
    public ResidualDesign Prune(double[] curvatures, double[] residuals)
    {
        double[] information = new double[ColumnCount], gradient = new double[ColumnCount], squares = new double[ColumnCount];
        for (int i = 0; i < curvatures.Length; i++)
        {
            Multiply(squares, GetRow(i), GetRow(i));
            AddScaled(information, curvatures[i], squares);
            AddScaled(gradient, residuals[i], GetRow(i));
        }

        // The widest joint functions are so smooth that a few of them span the rest.
        int[] retained = Array.FindAll(Columns, column => GetBlock(column) switch
        {
            0 => information[column] + (gradient[column] * gradient[column]) > MinGain * GetAdditivePrecision(column),
            1 => (column - Basis.AdditiveCount) % (1 + (Basis.CentreCount / 80)) == 0,
            _ => true,
        });
        double[] values = GC.AllocateUninitializedArray<double>(retained.Length * curvatures.Length);
        for (int i = 0, index = 0; i < curvatures.Length; i++)
        {
            ReadOnlySpan<double> row = GetRow(i);
            foreach (int column in retained)
            {
                values[index++] = row[column];
            }
        }

        return this with { Values = values, Columns = retained };
    }

    /// <summary>
    /// The prior precision at variances of 1, row by row. A joint block has its centres' kernel matrix, which makes it the Nyström
    /// approximation of that kernel's process.
    /// </summary>
    public double[] CreatePrior()
    {
        double[] prior = new double[ColumnCount * ColumnCount];
        double[][] points = new double[Basis.CentreCount][];
        for (int c = 0; c < points.Length; c++)
        {
            points[c] = new double[Basis.InputCount];
            for (int j = 0; j < Basis.InputCount; j++)
            {
                points[c][j] = Math.Sqrt(Basis.Weights[j]) * Basis.Centres[(j * points.Length) + c];
            }
        }

        double[] norms = Array.ConvertAll(points, point => Dot(point, point));
        for (int first = 0; first < ColumnCount; first++)
        {
            int block = GetBlock(first);
            prior[first * (ColumnCount + 1)] = block < 0 ? 1 : block == 0 ? GetAdditivePrecision(Columns[first]) : 1.001;
            for (int second = first - 1; block > 0 && second >= 0 && GetBlock(second) == block; second--)
            {
                int a = (Columns[first] - Basis.AdditiveCount) % points.Length, b = (Columns[second] - Basis.AdditiveCount) % points.Length;
                double distance = norms[a] + norms[b] - (2 * Dot(points[a], points[b])), length = Basis.Lengths[block - 1];
                prior[(first * ColumnCount) + second] = prior[(second * ColumnCount) + first] = Math.Exp(-distance / (2 * length * length));
            }
        }

        return prior;
    }

    /// <summary>Xᵀ diag(curvatures) X. It skips the rows that are classified with near certainty.</summary>
    public double[] ComputeInformation(double[] curvatures, Workers workers)
    {
        // A chunk is transposed within the cache. The parts depend on the rows alone, so the threads change no sum.
        const int RowsPerChunk = 128, RowsPerPart = 1024;
        double threshold = curvatures.Max() / 500;
        int[] rows = [.. Enumerable.Range(0, curvatures.Length).Where(i => curvatures[i] >= threshold)];
        int size = ColumnCount, partCount = rows.Length > RowsPerPart / 2 ? 2 : 1;
        double[][] parts = workers.Map(partCount, part =>
        {
            double[] sums = new double[size * size], transposed = GC.AllocateUninitializedArray<double>(size * RowsPerChunk);
            for (int start = part * RowsPerChunk; start < rows.Length; start += partCount * RowsPerChunk)
            {
                int count = Math.Min(RowsPerChunk, rows.Length - start);
                for (int i = 0; i < count; i++)
                {
                    ReadOnlySpan<double> row = GetRow(rows[start + i]);
                    double factor = Math.Sqrt(curvatures[rows[start + i]]);
                    for (int column = 0; column < row.Length; column++)
                    {
                        transposed[(column * count) + i] = factor * row[column];
                    }
                }

                for (int column = 0; column < size; column++)
                {
                    AddDots(sums.AsSpan(column * size, column + 1), transposed.AsSpan(column * count, count), transposed, count);
                }
            }

            return sums;
        });
        AddScaled(partCount > 1 ? parts[0] : [], 1, parts[^1]);
        SquareMatrix.MirrorLower(parts[0], size);
        return parts[0];
    }

    // The prior variance goes mostly to the relevant inputs, and the narrow functions beyond the ends get more.
    private double GetAdditivePrecision(int column)
    {
        double ratio = Basis.Weights.Average() / Basis.Weights[column / ResidualBasis.KnotCount];
        return ratio * ratio * ratio * Basis.InputCount / (ResidualBasis.KnotWidths[column % ResidualBasis.KnotCount] < 1 ? 4 : 1);
    }
}
