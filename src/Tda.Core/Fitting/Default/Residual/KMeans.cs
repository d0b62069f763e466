namespace Tda.Core.Fitting;

/// <summary>Bisecting k-means. Nothing is drawn at random, and the order of the rows does not matter.</summary>
internal static class KMeans
{
    /// <summary>By coordinate, and within that by centre.</summary>
    /// <param name="columns">By coordinate and then by row.</param>
    /// <param name="metric">By coordinate: its weight in the squared distance.</param>
    /// <param name="weights">By row.</param>
    /// <param name="maxCount">The maximum number of centres.</param>
    /// <param name="minWeight">The minimum weight of a centre's rows.</param>
    public static double[] FindCentres(double[][] columns, double[] metric, double[] weights, int maxCount, double minWeight)
    {
        double[][] points = [.. weights.Select((_, i) => columns.Select((column, j) => column[i] * Math.Sqrt(metric[j])).ToArray())];
        var queue = new PriorityQueue<Cell, double>();
        List<Cell> cells = [];
        queue.Enqueue(Cell.Create(points, weights, [.. Enumerable.Range(0, weights.Length)]), 0);
        while (queue.Count + cells.Count < maxCount && queue.TryDequeue(out Cell? cell, out _))
        {
            Cell[] halves = Bisect(points, weights, cell);
            if (Math.Min(halves[0].Weight, halves[1].Weight) < minWeight)
            {
                cells.Add(cell);
                continue;
            }

            Array.ForEach(halves, half => queue.Enqueue(half, -half.Weight * half.Variances.Sum()));
        }

        cells.AddRange(queue.UnorderedItems.Select(item => item.Element));
        return cells.Count < 2 ? [] : [.. metric.SelectMany((weight, j) => cells.Select(cell => cell.Mean[j] / Math.Sqrt(weight)))];
    }

    // Splits at the mean of the widest coordinate, and then along the line between the halves' means.
    private static Cell[] Bisect(double[][] points, double[] weights, Cell cell)
    {
        double[] direction = new double[cell.Mean.Length];
        direction[Array.IndexOf(cell.Variances, cell.Variances.Max())] = 1;
        Cell[] halves = [];
        for (int iteration = 0; iteration < 3; iteration++)
        {
            double threshold = VectorKernels.Dot(direction, cell.Mean) + 1e-9;
            halves =
            [
                Cell.Create(points, weights, Array.FindAll(cell.Rows, i => VectorKernels.Dot(direction, points[i]) > threshold)),
                Cell.Create(points, weights, Array.FindAll(cell.Rows, i => !(VectorKernels.Dot(direction, points[i]) > threshold))),
            ];
            System.Numerics.Tensors.TensorPrimitives.Subtract<double>(halves[0].Mean, halves[1].Mean, direction);
        }

        return halves;
    }

    private sealed record Cell(int[] Rows, double Weight, double[] Mean, double[] Variances)
    {
        public static Cell Create(double[][] points, double[] weights, int[] rows)
        {
            double[] mean = new double[points[0].Length], variances = new double[mean.Length];
            double total = 1e-12;
            foreach (int i in rows)
            {
                total += weights[i];
                for (int j = 0; j < mean.Length; j++)
                {
                    mean[j] += weights[i] * points[i][j];
                    variances[j] += weights[i] * points[i][j] * points[i][j];
                }
            }

            for (int j = 0; j < mean.Length; j++)
            {
                mean[j] /= total;
                variances[j] = Math.Max(0, (variances[j] / total) - (mean[j] * mean[j]));
            }

            return new(rows, total, mean, variances);
        }
    }
}
