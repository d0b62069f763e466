using static System.FormattableString;

namespace Tda.Core.Preparation;

/// <summary>Decides how one marker is read: its limits, levels, piles, wild values and scale.</summary>
internal sealed class MarkerPreparer
{
    // Up to this many levels, each has its own threshold. More levels share the polynomial.
    private const int MostThresholdLevels = 12, MostFoundLevels = 10, MostLevels = 1000;

    private readonly RowOrder _order;
    private readonly TdaSettings _settings;
    private readonly TdaMarkerOptions _options;
    private readonly List<TdaWarning> _warnings = [];
    private readonly List<Observation> _bins = [];
    private readonly TdaMarkerRates _rates;
    private readonly bool _hasNegatives;
    private MarkerColumn _column;
    private ColumnProfile _profile;

    private MarkerPreparer(MarkerColumn column, RowOrder order, TdaSettings settings, TdaMarkerOptions options)
    {
        (_column, _order, _settings, _options) = (column.Select(order.Rows), order, settings, options);
        EntryChecks.Check(_column, order, options, _warnings);
        _hasNegatives = System.Numerics.Tensors.TensorPrimitives.MinNumber<double>(_column.Upper) < 0;
        if (options.LowerLimit is { } lower)
        {
            _bins.Add(Observation.Below(lower));
        }

        if (options.UpperLimit is { } upper)
        {
            _bins.Add(Observation.Above(upper));
        }

        _profile = Coarsen([.. _bins]);
        _rates = LeakChecks.Rates(Name, _column, _profile, order);
    }

    private string Name => _options.Name;

    private bool IsDefault => _settings.IsAdaptive || _order.Counts.Length > 2;

    public static PreparedMarker Prepare(
        MarkerColumn column, RowOrder order, TdaSettings settings, TdaMarkerOptions options) =>
        new MarkerPreparer(column, order, settings, options).Prepare() with { Direction = options.Direction };

    public static PreparedMarker Ignore(TdaMarkerRates rates, string reason) => new(
        new(MarkerCoding.Ignored(rates.Marker), 1, TdaMargins.Location),
        default,
        0,
        rates,
        [new(
            TdaWarningKind.MarkerIgnored,
            rates.Marker,
            $"Marker '{rates.Marker}' {reason}, so it takes no part in the score.",
                "Check the column, or leave it out.")]);

    // What was wrong with the entries may be why the marker is of no use.
    private PreparedMarker Ignore(string reason)
    {
        var ignored = Ignore(_rates, reason);
        ignored.Warnings.InsertRange(0, _warnings);
        return ignored;
    }

    private PreparedMarker Prepare()
    {
        if (_profile.Classes.Count(of => of.Measured > 0) < 2)
        {
            var only = Array.FindIndex(_profile.Classes, of => of.Measured > 0);
            return Ignore(
                _rates,
                only < 0 ? "is missing in every row"
                : _order.Counts.Length == 2 ? $"is missing in all the {_order.Names[1 - only]}"
                : $"is missing in all but the {_order.Names[only]}");
        }

        if (_profile.Minimum == _profile.Maximum)
        {
            return Ignore(Invariant($"is constant, at {_profile.Minimum:G7}"));
        }

        if (_profile.Below == _profile.Measured || _profile.Above == _profile.Measured)
        {
            return Ignore("is beyond a detection limit in every row");
        }

        LeakChecks.Check(_column, _order, _profile, _rates, _warnings);
        if (FindLevels() is { Length: > 1 } levels)
        {
            return PrepareOrdinal(levels);
        }

        MarkerChecks.CheckSeparation(Name, _profile, _order, _warnings);
        CheckPositive();
        int limitCount = _bins.Count;
        if (_options.Kind == TdaMarkerKind.Tied || (_options.Kind == TdaMarkerKind.Auto && _settings.IsAdaptive))
        {
            BinPiles();
        }

        MarkerChecks.CheckEnds(Name, _column, _profile, _warnings);
        var (minimum, maximum) = CensorOutliers();
        Observation[] bins = [.. _bins.OrderBy(bin => bin.Lower)];
        var coding = new MarkerCoding(Name, ChooseScale(), bins, [], minimum, maximum)
        {
            IsPointMass = IsDefault && _bins.Count > limitCount ? Array.ConvertAll(bins, bin => _bins.IndexOf(bin) >= limitCount) : [],
        };
        return PrepareContinuous(coding with { IsNegativeMissing = !_hasNegatives && coding.LeastPlausible == 0 });
    }

    private double[]? FindLevels()
    {
        if (_options.Kind == TdaMarkerKind.Nominal && _profile.Classes.Any(each => each.Censored > 0))
        {
            throw new TdaDataException($"Marker '{Name}' is nominal, and has censored cells. Give each cell one category, or none.");
        }

        if (_options.Kind is TdaMarkerKind.Ordinal or TdaMarkerKind.Nominal)
        {
            return TieFinder.Levels(_column, MostLevels)
                ?? throw new TdaDataException(
                    Invariant($"Marker '{Name}' is {_options.Kind}, but has over {MostLevels} distinct values. Merge some, or change its Kind."));
        }

        // With no spread within either class, a density would have no maximum, whatever was declared.
        var hasNoDensity = !_profile.Classes.Any(of => of.HasDensity);
        if (TieFinder.Levels(_column, MostFoundLevels) is not { } levels
            || !(hasNoDensity || levels.Length == 2 || _profile.Measured >= 4 * levels.Length))
        {
            return null;
        }

        var asLevels = hasNoDensity || _options.Kind == TdaMarkerKind.Tied
            || (_options.Kind == TdaMarkerKind.Auto && _settings.IsAdaptive);
        // Yes and no can be read in one way only.
        if ((_options.Kind == TdaMarkerKind.Auto || hasNoDensity) && !(asLevels && levels.Length == 2))
        {
            _warnings.Add(new(
                TdaWarningKind.Ties,
                Name,
                Invariant($"Marker '{Name}' has only {levels.Length} distinct values")
                + (asLevels
                    ? ", so they were read as ordered levels."
                    : ". A named model takes them as exact, which overstates its certainty."),
                asLevels ? null : "Declare the marker ordinal."));
        }

        return asLevels ? levels : null;
    }

    private PreparedMarker PrepareOrdinal(double[] levels)
    {
        var bins = MarkerCoding.BinsOf(levels);
        bool isNominal = _options.Kind == TdaMarkerKind.Nominal;
        MarkerChecks.CheckSeparation(Name, _profile, _order, _warnings);
        _profile = Coarsen(bins);
        if (levels.Length > MostThresholdLevels && !isNominal)
        {
            CheckPositive();
            return PrepareContinuous(new(Name, ChooseScale(), bins, levels, levels[0], levels[^1]));
        }

        // One threshold cannot tell a spread from a location.
        var coding = new MarkerCoding(Name, null, bins, levels, levels[0], levels[^1])
        {
            IsPointMass = IsDefault ? Array.ConvertAll(bins, _ => true) : [],
            IsNominal = isNominal,
        };
        var shape = new MarkerShape(coding, levels.Length - 1, levels.Length == 2 ? TdaMargins.Location : AskedMargins());
        var prior = Array.ConvertAll(
            bins, bin => new Observation(CellPositions.End(coding, bin.Lower), CellPositions.End(coding, bin.Upper)));
        return new(shape, _column, CellPositions.Overwrite(_column, coding, _order.Weights), _rates, _warnings)
        {
            Priors = Array.ConvertAll(_order.Counts, _ => prior),
        };
    }

    private PreparedMarker PrepareContinuous(MarkerCoding coding)
    {
        var margins = AskedMargins();
        var classes = _profile.Classes;
        if (margins != TdaMargins.Location && classes.Count(of => of.HasDensity) < 2)
        {
            margins = TdaMargins.Location;
            _warnings.Add(new(
                TdaWarningKind.MarkerSimplified,
                Name,
                $"Marker '{Name}' has fewer than two distinct measured values among the "
                + $"{_order.Names[Array.FindIndex(classes, of => !of.HasDensity)]}, "
                + "so it has a location only, and no spread of its own."));
        }

        Observation[] prior = [Observation.Below(0), Observation.Between(0, 1), Observation.Above(1)];
        return new(
            new(coding, _settings.Order + 1, margins),
            _column,
            CellPositions.Overwrite(_column, coding, _order.Weights),
            _rates,
            _warnings)
        {
            Priors = Array.ConvertAll(
                classes, of => of.HasSpread || (of is { Censored: 0, Exact: > 0 } && margins == TdaMargins.Location) ? [] : prior),
        };
    }

    private TdaMargins AskedMargins() => _settings.Margins == TdaMargins.Auto ? TdaMargins.LocationScale : _settings.Margins;

    private void CheckPositive()
    {
        if (_settings.Scale != TdaScale.Log || _profile.Minimum > 0)
        {
            return;
        }

        for (var i = 0; i < _order.Count; i++)
        {
            if (_column[i] is { Upper: <= 0 } or { Lower: <= 0, Upper: double.PositiveInfinity })
            {
                throw new TdaDataException(
                    $"Marker '{Name}'",
                    _order.Rows[i],
                    Invariant($"{_column[i]} has no logarithm. Use the scale Auto, or state a lower detection limit above 0."));
            }

            // An interval that starts at 0 is open on the log scale.
            _column.Lower[i] = _column.Lower[i] <= 0 ? double.NegativeInfinity : _column.Lower[i];
        }

        _profile = new(_column, _order);
    }

    private void BinPiles()
    {
        var piles = TieFinder.Piles(_column, _order, _profile, skipsRounding: IsDefault);
        foreach (var (value, pile) in piles)
        {
            // A pile's interval stops where a stated limit's begins.
            _bins.Add(new(
                Math.Max(pile.Lower, _options.LowerLimit ?? pile.Lower),
                Math.Min(pile.Upper, _options.UpperLimit ?? pile.Upper)));
            if (_options.Kind == TdaMarkerKind.Auto)
            {
                _warnings.Add(MarkerChecks.DescribePointMass(Name, value, _bins[^1]));
            }
        }

        _profile = piles.Count > 0 ? Coarsen([.. _bins]) : _profile;
    }

    // A wild value keeps its rank and loses its size: it is censored at the edge of the rest.
    private (double Minimum, double Maximum) CensorOutliers()
    {
        var (lowest, highest) = OutlierFinder.Bulk(_profile, _settings.Scale);
        var slips = GrossErrors.Find(_column, _order, _profile).FindAll(i => !IsWild(i));
        if (slips.Count > 0 && _settings.IsAdaptive)
        {
            var rest = Enumerable.Range(0, _order.Count).Except(slips).Where(i => !_column[i].IsMissing && !IsWild(i)).ToList();
            lowest = rest.Min(i => _column[i].Value);
            highest = rest.Max(i => _column[i].Value);
        }
        else if (slips.Count > 0)
        {
            _warnings.Add(MarkerChecks.Wild(Name, slips.Select(Quoted), areCensored: false));
        }

        if (lowest > _profile.Minimum || highest < _profile.Maximum)
        {
            _warnings.Add(MarkerChecks.Wild(Name, Enumerable.Range(0, _order.Count).Where(IsWild).Select(Quoted), areCensored: true));
            _column = WithIntervals();
            for (var i = 0; i < _order.Count; i++)
            {
                var (lower, upper) = (_column.Lower[i], _column.Upper[i]);
                var cell = _column[i].IsMissing ? _column[i] : Observation.Between(
                    lower < lowest ? double.NegativeInfinity : Math.Min(lower, highest),
                    upper > highest ? double.PositiveInfinity : Math.Max(upper, lowest));
                (_column.Lower[i], _column.Upper[i]) = (cell.Lower, cell.Upper);
            }

            _profile = new(_column, _order);
        }

        return (lowest, highest);

        bool IsWild(int i) => _column[i].Value < lowest || _column[i].Value > highest;
        (int Row, double Value) Quoted(int i) => (_order.Rows[i], _column[i].Value);
    }

    private MarkerScale ChooseScale()
    {
        var scale = _settings.Scale == TdaScale.Auto
            ? ScaleChooser.Choose(_column, _order, _profile, hidesValues: _settings.IsAdaptive)
            : new MarkerScale(_settings.Scale == TdaScale.Log ? 0 : 1, 0, _profile.Minimum, _profile.Maximum);
        return scale.IsValid ? scale : throw new TdaDataException(Invariant(
            $"Marker '{Name}' runs from {_profile.Minimum} to {_profile.Maximum}, a range too wide or too narrow to compute with. Change its unit, or subtract a constant."));
    }

    private MarkerColumn WithIntervals() =>
        _column.HasIntervals ? _column : new(_column.Lower, (double[])_column.Lower.Clone());

    private ColumnProfile Coarsen(Observation[] bins)
    {
        if (bins.Length > 0)
        {
            _column = WithIntervals();
            for (var i = 0; i < _order.Count; i++)
            {
                var cell = MarkerCoding.Coarsen(_column[i], bins);
                (_column.Lower[i], _column.Upper[i]) = (cell.Lower, cell.Upper);
            }
        }

        return new(_column, _order);
    }
}
