using System.Runtime.Intrinsics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Tda.MLNet.Data;

/// <summary>
/// One cursor's current patient, decoded from a feature vector into buffers that are used again for each row.
/// </summary>
internal sealed class FeatureRow(FeatureLayout layout)
{
    private readonly double[] _slots = new double[layout.Width];
    private readonly Observation[] _cells = new Observation[layout.Markers.Count];
    private readonly ValueGetter<VBuffer<float>>? _getFloats;
    private readonly ValueGetter<VBuffer<double>>? _getDoubles;
    private VBuffer<float> _floats;
    private VBuffer<double> _doubles;

    public FeatureRow(FeatureLayout layout, DataViewRow row, DataViewSchema.Column features)
        : this(layout)
    {
        if (features.Type.RawType == typeof(VBuffer<float>))
        {
            _getFloats = row.GetGetter<VBuffer<float>>(features);
        }
        else
        {
            _getDoubles = row.GetGetter<VBuffer<double>>(features);
        }
    }

    /// <summary>Takes the row that the cursor is on.</summary>
    public void Read()
    {
        if (_getFloats is not null)
        {
            _getFloats(ref _floats);
            Load(_floats);
            return;
        }

        _getDoubles!(ref _doubles);
        CheckLength(_doubles.Length);
        _doubles.CopyTo(_slots);
        DecodeBlocks();
    }

    public void Load(in VBuffer<float> features)
    {
        CheckLength(features.Length);
        var values = features.GetValues();
        var slots = _slots;
        if (features.IsDense)
        {
            // Four at a time, as the score reads them: a vector load has to wait for single stores.
            var j = 0;
            for (; j + 4 <= values.Length; j += 4)
            {
                Vector256.WidenLower(Vector128.Create(values[j..]).ToVector256()).CopyTo(slots, j);
            }

            for (; j < values.Length; j++)
            {
                slots[j] = values[j];
            }
        }
        else
        {
            // What a sparse vector leaves out is zero, not missing.
            Array.Clear(slots);
            var indices = features.GetIndices();
            for (var k = 0; k < values.Length; k++)
            {
                slots[indices[k]] = values[k];
            }
        }

        DecodeBlocks();
        layout.Anchors.Restore(slots);
    }

    public double Score(PatientScorer scorer) => layout.HasBounds ? scorer.Score(Cells()) : scorer.Score(_slots.AsSpan(0, _cells.Length));

    /// <summary>Among patients with the same covariates, if there are any.</summary>
    public double Score(PatientScorer scorer, PatientCovariates? covariates) =>
        covariates is null ? Score(scorer) : scorer.Score(Cells(), covariates);

    public void AddTo(TdaSampleBuilder sample, bool isCase, double weight)
    {
        if (layout.HasBounds)
        {
            sample.Add(isCase, Cells(), weight);
        }
        else
        {
            sample.Add(isCase, _slots.AsSpan(0, _cells.Length), weight);
        }
    }

    public ReadOnlySpan<Observation> Cells()
    {
        for (var j = 0; j < _cells.Length; j++)
        {
            _cells[j] = FeatureLayout.Decode(_slots[j], layout.HasBounds ? _slots[_cells.Length + j] : double.NaN);
        }

        return _cells;
    }

    // Moves each marker to the slot of its index. A block without a hot slot is missing, as is a category that its encoder never saw.
    private void DecodeBlocks()
    {
        for (int j = 0, start = 0; j < layout.BlockSizes.Length; start += Math.Max(1, layout.BlockSizes[j++]))
        {
            int hot = _slots.AsSpan(start, layout.BlockSizes[j]).IndexOf(1.0);
            _slots[j] = layout.BlockSizes[j] == 0 ? _slots[start] : hot < 0 ? double.NaN : hot;
        }
    }

    // ML.NET does not hold an array property to the size in its [VectorType].
    private void CheckLength(int length)
    {
        if (length != _slots.Length)
        {
            throw WrongLength(length);
        }
    }

    private TdaDataException WrongLength(int length) => new(FormattableString.Invariant(
        $"A row's feature vector has {length} values, and its column is declared with {_slots.Length}. Give a value for every marker, and NaN for one that was not measured."));
}
