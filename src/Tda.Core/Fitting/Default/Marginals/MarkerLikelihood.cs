using System.Runtime.InteropServices;
using static Tda.Core.Numerics.VectorKernels;

namespace Tda.Core.Fitting;

/// <summary>
/// The penalised log-likelihood of one marker in several classes: z = (h(y) − xᵀβ − δ_k) / s_k is standard normal, with
/// δ = 0 and s = 1 in the first.
/// The parameters are θ_0 and the increments of h, any β, and then δ and log s of each further class.
/// A location model has no log s.
/// </summary>
internal sealed class MarkerLikelihood : IObjective, IDisposable
{
    /// <summary>It is fixed while the likelihood grows with the rows, so h is nearly straight at 50 rows and free at 2,000.</summary>
    private const double RoughnessPenalty = 10;

    /// <summary>On the log scale, about the information of 4 patients. It only stabilizes the start: the scales are shrunk later.</summary>
    private const double ScalePenalty = 2;

    private readonly MarkerShape _shape;
    private readonly MarkerBlock _block;

    // By class. Exact cells are needed only through the Gram matrix of their bases, and through h′, which all classes share.
    private readonly double[][] _grams;
    private readonly Cell[][] _intervals;
    private readonly SlopeTerm? _slopes;
    private readonly ClassTerms _ofSlopes;

    // The parameters that all classes share: h's and β.
    private readonly int _width;
    private readonly int _perClass;
    private readonly double _rowsPerPatient;

    // One class's share, in h's parameters and then its own δ and log s.
    private readonly double[] _gradient;
    private readonly double[] _information;
    private readonly double[] _atLower;
    private readonly double[] _atUpper;

    /// <param name="marker">The cells.</param>
    /// <param name="order">Their rows.</param>
    /// <param name="classes">The order's classes to take.</param>
    public MarkerLikelihood(PreparedMarker marker, RowOrder order, int[] classes)
    {
        var shape = _shape = marker.Shape;
        _width = shape.Width + order.Design.Length;
        _perClass = shape.Margins == TdaMargins.Location ? 1 : 2;
        _block = new(marker.Positions, 0, _width, shape.Coding.HasThresholds) { Design = order.Design };
        var isComplete = marker.IsComplete;
        int[] Exact(int[] rows) => isComplete ? rows : Array.FindAll(rows, row => marker.Positions[row].IsExact);
        _grams = Array.ConvertAll(
            classes, k => new GramTerm([_block], _width, Exact(order.RowsByClass[k]), order.Weights, new(1, default)).Gram);
        _intervals = Array.ConvertAll(classes, k => Intervals(marker, order, k));
        _slopes = _grams.Any(gram => gram[0] > 0) ? new(_block, 0, order.Count, order.Weights) : null;
        _ofSlopes = new(1, _width, _width);
        _gradient = new double[_width + 2];
        _information = new double[(_width + 2) * (_width + 2)];
        _atLower = new double[_width + 2];
        _atUpper = new double[_width + 2];
        (Weight, _rowsPerPatient) = (order.TotalWeight, 1 / order.PatientsPerRow);
        LowerBounds = new double[LocationIndex(classes.Length)];
        Array.Fill(LowerBounds, double.NegativeInfinity);
        Array.Fill(LowerBounds, Transformation.SmallestIncrement, 1, shape.Width - 1);
        EndIncrements = shape.Coding.HasThresholds || shape.Width == 2
            ? [.. Enumerable.Range(1, shape.Width - 1)]
            : [1, shape.Width - 1];
    }

    public double[] LowerBounds { get; }

    public int[] EndIncrements { get; }

    public double Weight { get; }

    /// <summary>As <see cref="Penalty.Effects"/>.</summary>
    public double[]? EffectPrior { get; set; }

    /// <summary>Whether h is drawn towards a straight line.</summary>
    public bool PenalizesRoughness { get; init; } = true;

    public bool HasSpreads => _perClass == 2;

    public int InformationSize => LowerBounds.Length;

    public bool HasExactInformation => true;

    /// <summary>Where δ of a class after the first is. Its log s follows.</summary>
    public int LocationIndex(int k) => _width + ((k - 1) * _perClass);

    public double Location(double[] parameters, int k) => k == 0 ? 0 : parameters[LocationIndex(k)];

    public double LogSpread(double[] parameters, int k) => k == 0 || !HasSpreads ? 0 : parameters[LocationIndex(k) + 1];

    public Action<double[]> StepOfRest() => _ => { };

    public void Dispose() => _slopes?.Release();

    public double Evaluate(double[] parameters, double[] gradient, double[]? information)
    {
        Array.Clear(gradient);
        information?.AsSpan().Clear();
        _ofSlopes.Clear(withInformation: true);
        _slopes?.Add(parameters, _ofSlopes);
        var value = _ofSlopes.Value - Penalise(parameters, gradient, information);
        for (var m = 0; m < _width; m++)
        {
            gradient[m] += _ofSlopes.Gradient[m];
            AddScaled(information is null ? [] : information.AsSpan(m * InformationSize, m + 1), 1,
                _ofSlopes.InformationRow(m, 0, m + 1));
        }

        for (var k = 0; k < _grams.Length; k++)
        {
            var logSpread = LogSpread(parameters, k);
            var point = new Point(parameters, Location(parameters, k), logSpread, Math.Exp(-logSpread), information is not null);
            value += SetExact(_grams[k], point);
            foreach (var cell in _intervals[k])
            {
                value += cell.Weight * AddInterval(cell, point);
            }

            Scatter(k, gradient, information);
        }

        return double.IsFinite(value) ? value : double.NegativeInfinity;
    }

    // Σ w z² is qᵀGq / s², where q is θ and β with δ taken from θ_0. So δ's derivatives are minus those of θ_0.
    private double SetExact(double[] gram, Point point)
    {
        var size = _gradient.Length;
        var precision = point.InverseSpread * point.InverseSpread;
        var squares = 0.0;
        for (var m = 0; m < _width; m++)
        {
            var row = gram.AsSpan(m * _width, _width);
            var pull = precision * (Dot(row, point.Parameters) - (row[0] * point.Location));
            squares += pull * (point.Parameters[m] - (m == 0 ? point.Location : 0));
            _gradient[m] = -pull;
            _information[(_width * size) + m] = -precision * row[0];
            _information[((_width + 1) * size) + m] = -2 * pull;
            for (var other = 0; other <= m; other++)
            {
                _information[(m * size) + other] = precision * row[other];
            }
        }

        _gradient[_width] = -_gradient[0];
        _gradient[^1] = squares - gram[0];
        _information[_width * (size + 1)] = precision * gram[0];
        _information[^2] = 2 * _gradient[_width];
        _information[^1] = 2 * squares;
        return -(squares / 2) - (gram[0] * point.LogSpread);
    }

    // With g_a and g_b the slopes of log P(a < Z < b), minus its second derivatives are g_a (a + g_a), g_b (b + g_b)
    // and g_a g_b.
    private double AddInterval(Cell cell, Point point)
    {
        var a = cell.Lower is null ? double.NegativeInfinity : Latent(cell.Lower, point, _atLower);
        var b = cell.Upper is null ? double.PositiveInfinity : Latent(cell.Upper, point, _atUpper);
        var truncated = TruncatedNormal.Between(a, Math.Max(b, Math.BitIncrement(a)));
        AddEnd(a, truncated.LowerGradient, _atLower);
        AddEnd(b, truncated.UpperGradient, _atUpper);
        if (point.WantsInformation && double.IsFinite(b - a))
        {
            var mixed = cell.Weight * truncated.LowerGradient * truncated.UpperGradient;
            AddOuter(mixed, _atLower, _atUpper);
            AddOuter(mixed, _atUpper, _atLower);
        }

        return truncated.LogProbability;

        void AddEnd(double z, double slope, double[] derivatives)
        {
            if (double.IsFinite(z))
            {
                AddFirst(derivatives, cell.Weight * slope, point);
                AddOuter(point.WantsInformation ? cell.Weight * slope * (z + slope) : 0, derivatives, derivatives);
            }
        }
    }

    // Returns z, and writes its derivatives.
    private double Latent(double[] basis, Point point, double[] derivatives)
    {
        var z = (Dot(basis, point.Parameters) - point.Location) * point.InverseSpread;
        for (var m = 0; m < _width; m++)
        {
            derivatives[m] = basis[m] * point.InverseSpread;
        }

        derivatives[_width] = -point.InverseSpread;
        derivatives[_width + 1] = -z;
        return z;
    }

    // The only second derivatives of z are those in log s, which are minus its first ones.
    private void AddFirst(double[] derivatives, double slope, Point point)
    {
        AddScaled(_gradient, slope, derivatives);
        if (point.WantsInformation)
        {
            AddScaled(_information.AsSpan(^_gradient.Length), slope, derivatives);
        }
    }

    private void AddOuter(double factor, double[] x, double[] y)
    {
        for (var i = 0; i < x.Length && factor != 0; i++)
        {
            var row = _information.AsSpan(i * _gradient.Length, i + 1);
            var scaled = factor * x[i];
            for (var m = 0; m < row.Length; m++)
            {
                row[m] += scaled * y[m];
            }
        }
    }

    private void Scatter(int k, double[] gradient, double[]? information)
    {
        int Place(int i) => i < _width ? i : LocationIndex(k) + i - _width;
        for (var i = 0; i < _width + (k == 0 ? 0 : _perClass); i++)
        {
            gradient[Place(i)] += _gradient[i];
            for (var m = 0; m <= i; m++)
            {
                information?[(Place(i) * InformationSize) + Place(m)] += _information[(i * _gradient.Length) + m];
            }
        }
    }

    private double Penalise(double[] parameters, double[] gradient, double[]? information)
    {
        var penalty = new Penalty { Effects = EffectPrior }
            .OfEffects(_shape.Width, _width - _shape.Width, parameters, gradient, information, InformationSize);
        for (var m = 1; m < _shape.Width; m++)
        {
            penalty += Square(Penalty.OnIncrements, m)
                + (m > 1 && PenalizesRoughness && !_block.HasThresholds ? Square(_rowsPerPatient * RoughnessPenalty, m, m - 1) : 0);
        }

        for (var k = 1; k < _grams.Length && HasSpreads; k++)
        {
            penalty += Square(ScalePenalty, LocationIndex(k) + 1);
        }

        return penalty;

        // Of one parameter, or of its difference from an earlier one.
        double Square(double strength, int i, int earlier = -1)
        {
            var size = parameters[i] - (earlier < 0 ? 0 : parameters[earlier]);
            gradient[i] -= strength * size;
            information?[i * (InformationSize + 1)] += strength;
            if (earlier >= 0)
            {
                gradient[earlier] += strength * size;
                information?[earlier * (InformationSize + 1)] += strength;
                information?[(i * InformationSize) + earlier] -= strength;
            }

            return strength * size * size / 2;
        }
    }

    // Each interval costs an integral on every step, and a marker has few distinct ones, so equal ones become one cell.
    // The imagined patient is row −1, and has the average covariates.
    private Cell[] Intervals(PreparedMarker marker, RowOrder order, int @class)
    {
        var prior = marker.Priors[@class];
        var weights = prior.ToDictionary(cell => (Positions: cell, Row: -1), _ => 1.0 / prior.Length);
        foreach (var row in marker.Positions.HasIntervals ? order.RowsByClass[@class] : [])
        {
            if (marker.Positions[row] is { IsCensored: true } cell)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(
                    weights, (cell, order.Design.Length > 0 ? row : -1), out _) += order.Weight(
                    row);
            }
        }

        return
        [
            .. from cell in weights
               select new Cell(
                   cell.Value, Basis(cell.Key.Positions.Lower, cell.Key.Row), Basis(cell.Key.Positions.Upper, cell.Key.Row)),
        ];
    }

    private double[]? Basis(double position, int row)
    {
        if (double.IsInfinity(position))
        {
            return null;
        }

        var basis = new double[_width];
        _block.Basis([position], basis, stride: 1);
        _block.CovariateBasis(row < 0 ? [] : [row], basis, stride: 1);
        return basis;
    }

    /// <summary>An interval, with the basis at each finite end.</summary>
    private sealed record Cell(double Weight, double[]? Lower, double[]? Upper);

    private sealed record Point(
        double[] Parameters, double Location, double LogSpread, double InverseSpread, bool WantsInformation);
}
