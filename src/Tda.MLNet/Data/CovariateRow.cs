using Microsoft.ML;
using Microsoft.ML.Data;
using Tda.MLNet.Internals;

namespace Tda.MLNet.Data;

/// <summary>The covariates of one cursor's current row.</summary>
internal sealed class CovariateRow
{
    private readonly DataViewRow _row;
    private readonly DataViewSchema.Column[] _columns;
    private readonly ValueGetter<double>?[] _getNumbers;
    private readonly ValueGetter<ReadOnlyMemory<char>>?[] _getTexts;
    private ReadOnlyMemory<char> _text;

    public CovariateRow(DataViewRow row, DataViewSchema.Column[] columns)
    {
        _row = row;
        _columns = columns;
        _getNumbers = Array.ConvertAll(columns, column => column.Type is TextDataViewType ? null : Getters.Number(row, column));
        _getTexts = Array.ConvertAll(
            columns, column => column.Type is TextDataViewType ? row.GetGetter<ReadOnlyMemory<char>>(column) : null);
    }

    /// <summary>
    /// Reads the current row as a model takes it, with no allocation. It gives null if the model has no covariates.
    /// </summary>
    public static Func<PatientCovariates?> Reader(Adjustment? adjustment, DataViewRow row, DataViewSchema.Column[] columns)
    {
        if (adjustment is null)
        {
            return () => null;
        }

        var covariates = new CovariateRow(row, columns);
        var patient = new PatientCovariates(adjustment);
        return () => covariates.Read(patient);
    }

    /// <summary>By name, as they are given.</summary>
    public CovariateValue[] Values() => _columns.Length == 0 ? [] : [.. _columns.Select((column, input) =>
        _getTexts[input] is null ? new CovariateValue(column.Name, Number(input)) : new(column.Name, Text(input).ToString()))];

    private PatientCovariates Read(PatientCovariates patient)
    {
        for (var input = 0; input < _columns.Length; input++)
        {
            patient.Values[input] = _getTexts[input] is null
                ? Number(input)
                : patient.Adjustment.Covariates[input].IndexOf(Text(input));
        }

        patient.Encode(_row.Position);
        return patient;
    }

    private double Number(int input)
    {
        var number = 0.0;
        _getNumbers[input]!(ref number);
        return number;
    }

    private ReadOnlySpan<char> Text(int input)
    {
        _getTexts[input]!(ref _text);
        return _text.Span;
    }
}
