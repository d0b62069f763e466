namespace Tda.Core.Fitting;

/// <summary>One inner split. Each side clamps each class's rows.</summary>
internal sealed record InnerFold(int[][] Training, int[][] HeldOut)
{
    /// <summary>The same split, by other groups.</summary>
    public InnerFold Regroup(RowGroups groups) =>
        new(groups.Split(Training.SelectMany(rows => rows)), groups.Split(HeldOut.SelectMany(rows => rows)));
}

/// <summary>
/// Stratified folds that keep a patient's rows together, and depend on the rows' contents and the seed, never on their order.
/// </summary>
internal static class InnerFolds
{
    public const int FoldCount = 5;

    // Dealing again only averages out the luck of the deal, and three deals leave little of it.
    private const int MostDeals = 3;

    // Enough held-out rows, over all splits, to tell candidates apart that differ by a thousandth of AUC.
    private const int HeldOutRows = 1000;

    // Up to this many rows and cells all are held out once, so that the calibration takes nothing from the luck of which were.
    private const int AffordableRows = 4000, AffordableCells = 120_000;

    // A biobank can afford a close calibration: it holds out one row in this many, up to that many times the usual number.
    // That fixes the offset to about 0.03, and more would raise the fit's peak memory by a tenth.
    private const int RowsPerHeldOutRow = 50, MostBudgets = 8;

    // A split's cost grows with the cube of the markers, so from this many on one deal must do.
    private const int ManyMarkers = 50;

    /// <summary>From each class's rows. None unless two classes have as many patients as there are folds.</summary>
    public static List<InnerFold> Create(TransformedTable table, int[][] classes, int seed, Workers workers)
    {
        var order = table.Order;
        var splits = new List<InnerFold>();
        if (classes.Count(rows => rows.Length >= FoldCount) < 2)
        {
            return splits;
        }

        var affordable = Math.Clamp(Math.Min(order.Count, AffordableCells / table.MarkerCount), HeldOutRows, AffordableRows);
        var budget = Math.Clamp(order.Count / RowsPerHeldOutRow, affordable, MostBudgets * HeldOutRows);
        var deals = table.MarkerCount < ManyMarkers ? MostDeals : order.Count < 2 * ManyMarkers ? 2 : 1;
        var wanted = Math.Clamp((int)Math.Round((double)FoldCount * budget / order.Count), 1, FoldCount * deals);
        var deal = ByPatient(table, classes) ?? ByClass(table, classes, budget, workers);
        var random = new Random(seed);
        while (splits.Count < wanted)
        {
            var foldOfRow = deal(random);
            splits.AddRange(
                Enumerable.Range(0, Math.Min(FoldCount, wanted - splits.Count)).Select(fold => Split(classes, foldOfRow, fold)));
        }

        return splits;
    }

    /// <summary>Each class's rows that the first deal holds out, each once.</summary>
    public static int[][] ListHeldOutOnce(List<InnerFold> splits) =>
        [.. Enumerable.Range(0, splits[0].HeldOut.Length)
            .Select(d => splits.Take(FoldCount).SelectMany(split => split.HeldOut[d]).ToArray())];

    // Null without patients, or with so few groups, such as two sites, that only rows can be dealt.
    private static Func<Random, int[]>? ByPatient(TransformedTable table, int[][] classes)
    {
        if (table.Order.Patients is not { HasRepeats: true } patients)
        {
            return null;
        }

        var classOfRow = ByRow(classes, d => [.. Enumerable.Repeat(d, classes[d].Length)]);
        var dealer = new FoldSplitter(classOfRow, classes.Length, null, RowTwins.Renumber(table, patients));
        return Enumerable.Range(0, classes.Length).Count(d => dealer.CountGroups(d) >= FoldCount) < 2
            ? null
            : random => dealer.AssignFolds(FoldCount, random);
    }

    // A large class is cut into more folds, so that a rare class gives as many held-out rows as a common one.
    private static Func<Random, int[]> ByClass(TransformedTable table, int[][] classes, int budget, Workers workers)
    {
        var dealers = new FoldSplitter[classes.Length];
        workers.For(classes.Length, d => dealers[d] = new(new int[classes[d].Length], 1, null, RowTwins.Of(table, classes[d])));
        return random => ByRow(classes, d => dealers[d].AssignFolds(Math.Max(FoldCount, classes[d].Length / (budget / 2)), random));
    }

    // Puts each class's numbers at its rows.
    private static int[] ByRow(int[][] classes, Func<int, int[]> numbersOf)
    {
        var ofRow = new int[classes.Sum(rows => rows.Length)];
        for (var d = 0; d < classes.Length; d++)
        {
            var numbers = numbersOf(d);
            for (var i = 0; i < numbers.Length; i++)
            {
                ofRow[classes[d][i]] = numbers[i];
            }
        }

        return ofRow;
    }

    // Rows stay in the table's order, for the sake of the cache.
    private static InnerFold Split(int[][] classes, int[] foldOfRow, int fold)
    {
        var split = new InnerFold(new int[classes.Length][], new int[classes.Length][]);
        for (var d = 0; d < classes.Length; d++)
        {
            var heldOut = split.HeldOut[d] = new int[classes[d].Count(row => foldOfRow[row] == fold)];
            var training = split.Training[d] = new int[classes[d].Length - heldOut.Length];
            int held = 0, trained = 0;
            foreach (var row in classes[d])
            {
                (foldOfRow[row] == fold ? ref heldOut[held++] : ref training[trained++]) = row;
            }
        }

        return split;
    }
}
